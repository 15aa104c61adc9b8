# Reads the predictions that caret and tune save while they resample.

held_by_caret <- function(model, data) {
  saved <- model$pred
  best <- model$bestTune
  columns <- caret_labels(model) %||% "pred"
  if (!all(columns %in% names(saved))) {
    abort_no_probabilities("trainControl(classProbs = TRUE)")
  }
  is_best <- vctrs::vec_in(saved[names(best)], best)
  resample <- saved[["Resample"]] %||% character(nrow(saved))
  is_seen <- resample == "AllData" |
    was_trained_on(saved$rowIndex, resample, model$control$index)
  # Leaving out one row at a time, caret names no resample.
  saved$.resample <- saved[["Resample"]] %||% saved$rowIndex
  saved <- saved[is_best & !is_seen, c("rowIndex", "obs", columns, ".resample")]
  names(saved)[1:2] <- c(".row", ".outcome")

  # caret numbers the rows that it used, but keeps all that it was given.
  n_rows <- if (is.null(model$call$subset)) nrow(model$trainingData)
  places <- NULL
  if (!is.null(n_rows)) {
    saved$.row <- setdiff(seq_len(n_rows), model[["na.action"]])[saved$.row]
    places <- training_places(model, data, n_rows)
  }
  held_in_order(model, first_for_each_row(saved, n_rows %||% nrow(data)), data,
                places, outcome = ".outcome")
}

held_by_tune <- function(results, predictions) {
  if (!is.null(predictions)) {
    abort_afcp("With resampling results as {.arg model}, leave
                {.arg predictions} out.", "conflict")
  }
  rows <- tune_rows(results)
  best <- if (length(tune::.get_tune_parameter_names(results)) > 0) {
    tune::select_best(results,
                      metric = tune::.get_tune_metric_names(results)[1])
  }
  saved <- first_for_each_row(tune_predictions(results, best), nrow(rows))
  workflow <- tune::.get_tune_workflow(results)
  model <- if (!has_tailor(workflow)) {
    tune::fit_best(results, parameters = best)
  } else if (is.null(best)) {
    fit_workflow(workflow, rows)
  } else {
    fit_workflow(tune::finalize_workflow(workflow, best), rows)
  }
  held_in_order(model, saved, rows)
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

# The saved predictions, less any that a resample made for its training rows.
tune_predictions <- function(results, best = NULL) {
  saved <- tune::collect_predictions(results, parameters = best)
  ids <- grep("^id[0-9]*$", names(results), value = TRUE)
  id_of <- function(x) do.call(paste, as.list(x)[ids])
  training <- stats::setNames(lapply(results$splits, `[[`, "in_id"),
                              id_of(results))
  saved$.resample <- id_of(saved)
  take_rows(saved, !was_trained_on(saved$.row, saved$.resample, training))
}

# Was each of the `rows` among the `training` rows of its `resample`?
was_trained_on <- function(rows, resample, training) {
  is_seen <- logical(length(rows))
  places <- split(seq_along(rows), resample)
  for (name in intersect(names(places), names(training))) {
    is_seen[places[[name]]] <- rows[places[[name]]] %in% training[[name]]
  }
  is_seen
}

# A row of `saved` for each training row, by `.row`. One that was never held out
# gets NA.
first_for_each_row <- function(saved, n_rows = NULL) {
  if (nrow(saved) == 0) {
    abort_not_held_out("Each resample predicts only its own training rows.")
  }
  if (length(unique(saved[[".config"]])) > 1) {
    abort_afcp(
      c("{.arg predictions} holds those of several settings.",
        i = "Keep the model's own, with
             {.code collect_predictions(results, parameters = best)}."),
      "predictions"
    )
  }
  place <- match(seq_len(n_rows %||% max(saved$.row)), saved$.row)
  take_rows(saved[names(saved) != ".row"], place)
}
