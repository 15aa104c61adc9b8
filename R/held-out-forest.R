# Reads a forest's out-of-bag predictions, and finds the rows that they are for.

held_by_forest <- function(model, data) {
  if (inherits(model, "train") && !is.null(model$control$sampling)) {
    abort_not_held_out("caret resampled the rows before it grew the forest.")
  }
  predictions <- out_of_bag(forest_within(model))
  if (is.null(data) && is_forest(model)) {
    data <- forest_call_data(model)
    if (!is.data.frame(data)) {
      abort_unknown_rows()
    }
  }
  if (!is.null(data) && !is_forest_training(model, predictions, data)) {
    abort_unknown_rows()
  }
  list(model = model, predictions = predictions, rows = data,
       method = forest_method)
}

# The model that tidymodels or caret fitted, or any other as it is.
engine_of <- function(model) {
  if (inherits(model, "workflow")) {
    model$fit$fit$fit
  } else if (inherits(model, "model_fit")) {
    model$fit
  } else if (inherits(model, "train")) {
    model$finalModel
  } else {
    model
  }
}

# The forest whose predictions are the model's own; or NULL.
forest_within <- function(model) {
  is_adjusted <- inherits(model, "workflow") && has_tailor(model)
  if (is_forest(engine_of(model)) && !is_adjusted) engine_of(model)
}

# A matrix with a row for each training row.
out_of_bag <- function(forest) {
  model_info(forest) # Refuses a forest that afcp can't use.
  values <- if (inherits(forest, "ranger")) {
    forest[["predictions"]]
  } else if (forest$type == "regression") {
    forest[["predicted"]]
  } else {
    unclass(forest[["votes"]]) / rowSums(forest[["votes"]])
  }
  if (!is.numeric(values) || all(is.na(values))) {
    abort_afcp(
      c("The forest has no out-of-bag predictions.",
        i = "Fit it again with its default sampling, or use {.fn cross_fit}."),
      "no_predictions"
    )
  }
  values <- as.matrix(values)
  if (inherits(forest, "ranger") && forest$treetype != "Regression" &&
        is.null(forest$forest$levels)) {
    # Without a factor, columns come in order of first appearance.
    values <- values[, order(forest$forest$class.values), drop = FALSE]
    colnames(values) <- ranger_labels(forest)
  }
  rownames(values) <- NULL
  replace(values, is.nan(values), NA)
}

# A forest keeps no rows, but its call names them.
forest_call_data <- function(forest) {
  or_null(look_up_data(
    match.call(function(formula, data, ...) NULL, forest$call)$data
  ))
}

# Are `data` the rows of the out-of-bag `predictions`, in order? The outcomes
# must be those that the forest recorded, and rows with equal outcomes must not
# have changed places.
is_forest_training <- function(model, predictions, data) {
  if (nrow(data) != nrow(predictions)) {
    return(FALSE)
  }
  y <- known_outcome(model, data)
  (is.null(y) || has_recorded_outcome(forest_within(model), predictions, y)) &&
    !isTRUE(agreement(model, predictions, data) < 0.4)
}

has_recorded_outcome <- function(forest, predictions, y) {
  if (inherits(forest, "randomForest")) {
    return(isTRUE(all.equal(as.vector(forest$y), as.vector(y))))
  }
  errors <- if (forest$treetype == "Regression") {
    y - predictions
  } else {
    1 - predictions[cbind(seq_along(y),
                          match(value_text(y), colnames(predictions)))]
  }
  isTRUE(all.equal(mean(errors^2, na.rm = TRUE), forest$prediction.error))
}
