#' @export
model_predictions.lda <- function(model, new_data, ...) {
  with_model(model, package = "MASS", {
    refuse_quantiles(...)
    labels <- names(model$prior)
    predict <- function(rows) stats::predict(model, rows)$posterior
    if (is.null(model$terms)) {
      inputs <- design_matrix(new_data, colnames(model$means),
                              ncol(model$means))
      predict_rows(inputs, predict, labels)
    } else {
      predict_by_formula(model, new_data, predict, labels)
    }
  })
}

#' @export
model_predictions.qda <- model_predictions.lda

#' @export
model_predictions.polr <- function(model, new_data, ...) {
  with_model(model, package = "MASS", {
    refuse_quantiles(...)
    predict <- function(rows) stats::predict(model, rows, type = "probs")
    predict_by_formula(model, new_data, predict, model$lev)
  })
}

#' @export
model_info.lda <- function(model) {
  with_model(model, formula_info(model$terms, model$lev, numeric = FALSE))
}

#' @export
model_info.qda <- model_info.lda

#' @export
model_info.polr <- model_info.lda
