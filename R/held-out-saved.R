#' Calibrate on held-out predictions that exist already
#'
#' A forest's out-of-bag predictions, or those saved in cross-validation, let a
#' model be calibrated on its own training rows with no more fitting. The result
#' is used as that of [cross_fit()] is, and its coverage is likewise
#' **approximate, not guaranteed**. Predictions that were used to choose among
#' many settings flatter the winner a little.
#'
#' @section Without `predictions`:
#'
#' | `model` | held-out predictions |
#' | --- | --- |
#' | A ranger or randomForest forest, also in a workflow | Out of bag |
#' | caret's `train()` | Those kept by `savePredictions`; else out of bag |
#' | tune's results, with `save_pred` and `save_workflow` | See below |
#'
#' For results of `fit_resamples()` or `tune_grid()`, the settings that are best
#' on the first metric are fitted to all the rows. A row that was held out
#' several times takes its first prediction, since an average would do better
#' than one model does.
#'
#' @param model A model fitted to all the rows, or a `function(new_data)`; or
#'   resampling results from tune.
#' @param predictions A numeric matrix, data frame or vector, with a held-out
#'   prediction for each training row, in order; a data frame may instead number
#'   its rows in `.row`, as `tune::collect_predictions()` does. Or resampling
#'   results from tune, for one setting. Or `NULL`.
#' @param ... Must be empty.
#' @param data A data frame of the training rows, in their order in training; or
#'   `NULL` if the model records them. Calibration finds each row's prediction
#'   by the row's values, and refuses a row that it can't find. Give `data` if
#'   you have changed the training rows since: their order is checked only
#'   statistically, so a swap of some with equal outcomes can pass.
#'
#' @return A list of class `afcp_held_out`, with the `model` and the matrix of
#'   `predictions`.
#' @examplesIf requireNamespace("ranger", quietly = TRUE)
#' set.seed(1)
#' forest <- ranger::ranger(stations ~ ., quakes, num.trees = 100)
#' afcp(out_of_fold(forest), quakes, ~ I(mag > 4.8))
#' @export
out_of_fold <- function(model, predictions = NULL, ..., data = NULL) {
  check_no_dots(...)
  check_supplied(model)
  if (!is.null(data)) {
    check_data_frame(data)
  }
  if (!inherits(model, "tune_results")) {
    check_is_model(model)
  }
  held <- with_context(
    if (inherits(model, "tune_results")) {
      held_by_tune(model, predictions)
    } else if (is.null(predictions)) {
      held_by_model(model, data)
    } else {
      held_as_given(model, predictions, data)
    },
    "Can't get held-out predictions for {.arg model}.", "model_predict"
  )
  info <- model_info(held$model)
  new_held_out(held$model, held$predictions, held$method, info, held$rows,
               intersect(all.vars(info$outcome), names(held$rows)))
}

held_by_model <- function(model, data) {
  if (inherits(model, "train") && !is.null(model[["pred"]])) {
    return(held_by_caret(model, data))
  }
  forest <- forest_within(model)
  if (is.null(forest)) {
    abort_afcp(
      c("{.arg model} has no held-out predictions of its own.",
        i = "Pass them as {.arg predictions}, or use {.fn cross_fit}.",
        i = if (inherits(model, "train")) {
          "caret keeps them with {.code savePredictions = \"final\"}."
        }),
      "no_predictions"
    )
  }
  predictions <- out_of_bag(forest)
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
       method = "out-of-bag predictions")
}

held_as_given <- function(model, predictions, data, method = given_method) {
  if (inherits(predictions, "tune_results")) {
    data <- data %||% tune_rows(predictions)
    predictions <- tune::collect_predictions(predictions)
  }
  if (is.data.frame(predictions) && ".row" %in% names(predictions)) {
    if (length(unique(predictions[[".config"]])) > 1) {
      abort_afcp(
        c("{.arg predictions} holds those of several settings.",
          i = "Keep the model's own, with
               {.code collect_predictions(results, parameters = best)}."),
        "predictions"
      )
    }
    predictions <- first_for_each_row(predictions, ".row", nrow(data))
    check_same_outcomes(predictions, data, model_info(model)$outcome)
    method <- numbered_method
  }
  predictions <- table_matrix(prediction_table(
    predictions, nrow(data) %||% NROW(predictions), "predictions", "data"
  ))
  list(model = model, predictions = predictions, rows = data, method = method)
}

# Predictions that are paired by their place alone, and those with row numbers.
given_method <- "held-out predictions"
numbered_method <- "predictions from resampling"

warn_if_out_of_order <- function(model, predictions, data) {
  by_chance <- 3 / sqrt(nrow(data))
  if (isTRUE(agreement(model, predictions, data) < by_chance)) {
    warn_afcp(
      c("The held-out predictions bear little likeness to what the final model
         predicts for the same rows.",
        i = "Check that they are in the order of the training rows, not of the
             folds."),
      "row_order"
    )
  }
}

# A row that was never held out gets NA.
first_for_each_row <- function(saved, index, n_rows = NULL) {
  rows <- saved[[index]]
  place <- match(seq_len(n_rows %||% max(rows)), rows)
  vctrs::vec_slice(saved[names(saved) != index], place)
}

# Saved predictions come with their outcomes, which show if `data` has moved.
check_same_outcomes <- function(saved, data, outcome) {
  shared <- intersect(names(saved), names(data))
  for (name in intersect(shared, all.vars(outcome))) {
    if (any(as.character(saved[[name]]) != as.character(data[[name]]),
            na.rm = TRUE)) {
      abort_unknown_rows()
    }
  }
}

held_by_caret <- function(model, data) {
  saved <- model$pred
  best <- model$bestTune
  saved <- saved[vctrs::vec_in(saved[names(best)], best), ]
  columns <- caret_labels(model) %||% "pred"
  if (!all(columns %in% names(saved))) {
    abort_no_probabilities("trainControl(classProbs = TRUE)")
  }
  saved <- first_for_each_row(saved[c("rowIndex", columns)], "rowIndex",
                              nrow(model$trainingData))
  held_as_given(model, saved, data, numbered_method)
}

held_by_tune <- function(results, predictions) {
  if (!is.null(predictions)) {
    abort_afcp("With resampling results as {.arg model}, leave
                {.arg predictions} out.", "conflict")
  }
  rows <- tune_rows(results)
  best <- tune::select_best(results,
                            metric = tune::.get_tune_metric_names(results)[1])
  is_tuned <- length(tune::.get_tune_parameter_names(results)) > 0
  saved <- tune::collect_predictions(results, parameters = if (is_tuned) best)
  model <- tune::fit_best(results, parameters = if (is_tuned) best)
  held_as_given(model, saved, rows)
}

tune_rows <- function(results) {
  check_installed("tune", "to read resampling results")
  if (inherits(results, "last_fit")) {
    abort_afcp(
      c("{.fn last_fit} holds out only its test rows.",
        i = "Calibrate its workflow on those, without {.fn out_of_fold}."),
      "conflict"
    )
  }
  results$splits[[1]]$data
}

# How well held-out predictions follow the final model's, beyond what both owe
# to the outcome: near 0 if their rows are in another order. NA if unknown.
agreement <- function(model, predictions, data) {
  final <- prediction_matrix(model, data)
  if (ncol(final) != ncol(predictions)) {
    return(NA)
  }
  labels <- function(x) sub("^\\.pred_", "", colnames(x))
  place <- match(labels(final), labels(predictions))
  if (length(place) > 0 && !anyNA(place)) {
    predictions <- predictions[, place, drop = FALSE]
  }
  y <- known_outcome(model, data) %||% 0
  y <- if (is.numeric(y) && ncol(final) == 1) y else as.character(y)
  y <- rep_len(y, nrow(data))
  rows <- stats::complete.cases(final, predictions, y)
  beyond_outcome <- function(x) {
    x <- x[rows, , drop = FALSE]
    if (is.numeric(y)) {
      stats::lm.fit(cbind(1, y[rows]), x)$residuals
    } else {
      x - apply(x, 2, stats::ave, y[rows])
    }
  }
  if (sum(rows) < 30) {
    return(NA)
  }
  parts <- lapply(list(final, predictions), beyond_outcome)
  spreads <- vapply(parts, function(x) sqrt(sum(x^2)), 0)
  if (min(spreads) <= 1e-8 * max(abs(final[rows, ]))) {
    return(NA)
  }
  sum(parts[[1]] * parts[[2]]) / prod(spreads)
}
