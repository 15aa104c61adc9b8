#' @export
model_predictions.glmnet <- function(model, new_data, ...) {
  with_model(model, package = "glmnet", {
    refuse_quantiles(...)
    if (length(model$lambda) > 1) {
      abort_afcp(
        c("The model holds {length(model$lambda)} values of {.arg lambda}, but
           predictions need one.",
          i = "Fit it again with a single {.arg lambda}, or let
               {.fn glmnet::cv.glmnet} choose."),
        "model_lambda"
      )
    }
    glmnet_predict(model, model, new_data)
  })
}

#' @export
model_predictions.cv.glmnet <- function(model, new_data, ...) {
  with_model(model, package = "glmnet", {
    refuse_quantiles(...)
    glmnet_predict(model, model$glmnet.fit, new_data)
  })
}

#' @export
model_info.glmnet <- function(model) {
  with_model(model, formula_info(NULL, glmnet_labels(model)))
}

#' @export
model_info.cv.glmnet <- function(model) {
  with_model(model, model_info(model$glmnet.fit))
}

# `path` is the glmnet() fit that `model` is or holds.
glmnet_predict <- function(model, path, new_data) {
  if (inherits(path, "coxnet")) {
    abort_model_task("survival times")
  }
  if (inherits(path, "mrelnet")) {
    abort_model_task("several outcomes at once")
  }
  coefficients <- if (is.list(path$beta)) path$beta[[1]] else path$beta
  columns <- rownames(coefficients)

  # glmnet invents these names for a matrix that has none.
  if (identical(columns, paste0("V", seq_along(columns))) &&
        !any(columns %in% names(new_data))) {
    columns <- NULL
  }
  predict_rows(
    design_matrix(new_data, columns, nrow(coefficients)),
    response_predictor(model), glmnet_labels(path)
  )
}

glmnet_labels <- function(path) {
  if (inherits(path, "multnet")) {
    names(path$beta)
  } else if (inherits(path, "lognet") || is_binomial(path)) {
    path$classnames %||% c("0", "1")
  }
}
