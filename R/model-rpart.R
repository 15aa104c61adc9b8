#' @export
model_predictions.rpart <- function(model, new_data, ...) {
  with_model(model, package = "rpart", {
    refuse_quantiles(...)
    if (model$method == "exp") {
      abort_model_task("survival times")
    }
    labels <- rpart_labels(model)
    predict_by_formula(model, new_data,
                       function(rows) rpart_predict(model, rows), labels,
                       levels = attr(model, "xlevels"))
  })
}

#' @export
model_info.rpart <- function(model) {
  with_model(model, formula_info(model$terms, attr(model, "ylevels")))
}

#' @export
comparable_rows.rpart <- function(model, data) {
  labels <- attr(model, "ylevels")
  outcome <- if (is.null(labels)) model$y else labels[model$y]
  rows_by_fit(model, data, rpart_predict(model), outcome, coarse = TRUE)
}

# The labels that had training rows, or NULL for a regression.
rpart_labels <- function(model) {
  if (model$method == "class") {
    labels <- rpart_tallied_labels(model)
    labels[model$frame$yval2[1, 1 + seq_along(labels)] > 0]
  }
}

# A node holds its label, a count and a share for each level up to the last
# one in use, and its weight. predict() fails if there are further levels.
rpart_tallied_labels <- function(model) {
  attr(model, "ylevels")[seq_len(ncol(model$frame$yval2) / 2 - 1)]
}

rpart_predict <- function(model, ...) {
  if (model$method != "class") {
    return(stats::predict(model, ..., type = "vector"))
  }
  model <- structure(model, ylevels = rpart_tallied_labels(model))
  stats::predict(model, ..., type = "prob")[, rpart_labels(model), drop = FALSE]
}
