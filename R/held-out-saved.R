# out_of_fold() takes held-out predictions that exist already.

#' Calibrate on held-out predictions that exist already
#'
#' A forest's out-of-bag predictions, or those saved in cross-validation, let a
#' model be calibrated on its own training rows with no more fitting. Give the
#' result to any method as its `model`. As with [cross_fit()], coverage is then
#' **approximate, not guaranteed**. If the same predictions were used to choose
#' the best of many settings, they look a little better than new ones will, and
#' coverage can be a little low.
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
#' than one model does. Predictions for a resample's own training rows, such as
#' the "Apparent" one's, are left out. If the workflow's post-processor needs
#' training, a quarter of the rows are set aside for that.
#'
#' @section Predictions that are not held out:
#'
#' A row's outcome must play no part in its own prediction. So calibration
#' refuses out-of-bag predictions if rows were added before the forest was
#' grown, as by upsampling; if a recipe uses the outcome; or if ranger sorted a
#' factor's levels by the outcome. [cross_fit()] is right in all these cases.
#'
#' Calibration warns if the predictions are the model's fitted values, or if
#' many training rows are copies of others. With `cluster`, it also warns if a
#' forest, caret or tune held out only a part of some cluster.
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
#'   you have changed the training rows since: afcp can miss that rows with the
#'   same outcome have changed places.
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
               intersect(all.vars(info$outcome), names(held$rows)),
               outcomes = held$outcomes, resample = held$resample)
}

held_by_model <- function(model, data) {
  if (inherits(model, "train") && !is.null(model[["pred"]])) {
    return(held_by_caret(model, data))
  }
  if (is.null(forest_within(model))) {
    abort_afcp(
      c("{.arg model} has no held-out predictions of its own.",
        i = "Pass them as {.arg predictions}, or use {.fn cross_fit}.",
        i = if (inherits(model, "train")) {
          "caret keeps them with {.code savePredictions = \"final\"}."
        }),
      "no_predictions"
    )
  }
  held_by_forest(model, data)
}

held_as_given <- function(model, predictions, data) {
  if (inherits(predictions, "tune_results")) {
    rows <- tune_rows(predictions)
    saved <- first_for_each_row(tune_predictions(predictions), nrow(rows))
    places <- training_places(model, data, nrow(rows), rows)
    return(held_in_order(model, saved, data %||% rows, places))
  }
  if (is.data.frame(predictions) && ".row" %in% names(predictions)) {
    is_apparent <- predictions[["id"]] %in% "Apparent"
    if (any(is_apparent)) {
      predictions <- take_rows(predictions, !is_apparent)
    }
    saved <- first_for_each_row(predictions, nrow(data))
    return(held_in_order(model, saved, data))
  }
  held_in_order(model, predictions, data, method = given_method)
}

# `saved` has a row for each training row, and `places` says which of them each
# row of `data` is, if that is known. Its outcomes are any column named for the
# model's.
held_in_order <- function(model, saved, data, places = NULL,
                          method = numbered_method, outcome = NULL) {
  if (!is.null(places)) {
    saved <- take_rows(saved, places)
  }
  expr <- model_info(model)$outcome
  outcomes <- resample <- NULL
  if (is.data.frame(saved) && ncol(saved) > 1) {
    resample <- saved[[".resample"]]
    name <- intersect(c(outcome, deparse1(expr), all.vars(expr)), names(saved))
    outcomes <- if (length(name) > 0) rlang::duplicate(saved[[name[1]]])
    saved <- saved[!names(saved) %in% c(name, ".resample")]
  }
  predictions <- table_matrix(prediction_table(
    saved, nrow(data) %||% NROW(saved), "predictions", "data"
  ))
  if (!is.null(data) && !is.null(known_outcome(model, data))) {
    check_saved_outcomes(outcomes, model, data)
  }
  list(model = model, predictions = predictions, rows = data, method = method,
       outcomes = outcomes, resample = resample)
}

# Predictions that are paired by their place alone, those with row numbers, and
# a forest's.
given_method <- "held-out predictions"
numbered_method <- "predictions from resampling"
forest_method <- "out-of-bag predictions"
