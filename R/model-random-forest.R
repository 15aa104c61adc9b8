# Predicts from randomForest's forests.

#' @export
adapt.randomForest <- function(model) {
  if (model$type == "unsupervised") {
    abort_model_task("clustering")
  }
  check_forest_kept(model, "keep.forest = TRUE")
  # The inputs are made here, and the formula may name columns that it removes.
  class(model) <- "randomForest"
  type <- if (model$type == "regression") "response" else "prob"
  new_adaptor(
    model, "randomForest", labels = model$classes,
    inputs = \(data) random_forest_inputs(model, data),
    predict = \(rows, ...) stats::predict(model, rows, type = type),
    # The fitted values are out of bag, so only the outcome can be compared.
    compare = function(data) {
      new_comparison(list(model$y), list(given_outcome(model, data)), data,
                     names(model$predicted), coarse = TRUE)
    }
  )
}

random_forest_inputs <- function(model, new_data) {
  predictors <- rownames(as.matrix(model$importance))
  inputs <- select_predictors(new_data, predictors)
  levels <- stats::setNames(model$forest$xlevels, predictors)
  classes <- ifelse(lengths(levels) > model$forest$ncat, "ordered", "factor")
  inputs <- restore_levels(inputs, levels, classes)

  # The rest were numbers, or else text or ordered factors turned into codes.
  training_classes <- attr(model$terms, "dataClasses")
  for (name in names(Filter(is.numeric, levels))) {
    column <- inputs[[name]]
    was_number <- if (is.null(training_classes)) {
      is.factor(column) && !is.ordered(column) &&
        !anyNA(suppressWarnings(as.numeric(levels(column))))
    } else {
      training_classes[[name]] == "numeric"
    }
    if (was_number) {
      check_not_categories(inputs[name])
    } else if (is.factor(column)) {
      inputs[[name]] <- as.integer(column)
    }
  }
  refuse_text(inputs)
}
