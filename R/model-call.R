# Calls any model, for its calibration rows or for new rows, and checks that it
# reads both in the same way.

# A model's predictions for its calibration rows. One that was fitted on them
# must give those of the folds that did not see each row.
calibration_predictions <- function(model, data, ...) {
  UseMethod("calibration_predictions")
}

#' @export
calibration_predictions.default <- function(model, data, ...) {
  model_predictions(model, data, ...)
}

# How such a model holds rows out, in a few words; NULL for any other.
held_out_method <- function(model) {
  UseMethod("held_out_method")
}

#' @export
held_out_method.default <- function(model) {
  NULL
}

# The table of `predictions`, and the parts that the fit `keeps` for new rows.
predict_calibration_rows <- function(model, data, score, alpha) {
  if (is_predictions(model)) {
    return(list(
      predictions = prediction_table(model, nrow(data), "model", "data")
    ))
  }
  predictions <- ask_model(model, data, score, alpha,
                           ask = calibration_predictions)
  # Held-out predictions are stored, and show nothing of how columns are read.
  if (!is.null(held_out_method(model))) {
    notes <- or_null(ask_model(model, data, score, alpha))$notes
    predictions <- with_notes(predictions, notes)
  }
  baselines <- NULL
  for (note in predictions$notes$baseline) {
    baselines[note$name] <- list(union(baselines[[note$name]], note$baseline))
  }
  # A comparison cuts all its parts from one data frame.
  prototype <- new_prototype(if (!inherits(model, "afcp_shared_model")) data)
  prototype$needs <- model_needs(model)
  prototype$new_groups <- count_new_groups(predictions$notes$groups, model)
  list(predictions = predictions,
       keeps = list(baselines = baselines, prototype = prototype,
                    held_out = held_out_method(model), model = model))
}

new_prediction_table <- function(fit, new_data, predictions) {
  if (!is.null(predictions)) {
    return(
      prediction_table(predictions, nrow(new_data), "predictions", "new_data")
    )
  }
  if (nrow(new_data) == 0) {
    # Many models fail on no rows, and there is nothing to ask.
    width <- max(length(fit$labels), 1 + (fit$score$name == "cqr"))
    return(prediction_table(matrix(0, 0, width), 0, "model"))
  }
  if (is.null(fit[["model"]])) {
    abort_afcp(
      c("This fit has no model to ask, so {.arg predictions} is needed.",
        i = "Pass the predictions for {.arg new_data}, in the same form as at
             calibration."),
      "no_predictions"
    )
  }
  ask <- function(rows) {
    ask_model(fit[["model"]], rows, fit$score, fit$alpha, "new_data",
              prototype = fit$prototype)
  }
  rows <- conform_to_prototype(new_data, fit$prototype)
  table <- ask(rows)
  check_notes(table$notes, fit, new_data)
  check_unseen_levels(rows, new_data, fit$prototype, ask)
  table
}

# Did the model read the new rows as it read the calibration rows?
check_notes <- function(notes, fit, new_data) {
  # Format 1 scored its rows without the offset, unless lm() or glm() added it.
  if (is.null(fit$prototype) && isTRUE(notes$model[[1]]$has_offset) &&
        !class(fit[["model"]])[1] %in% c("lm", "glm", "negbin")) {
    warn_afcp(c("This fit was calibrated without its model's offset.",
                i = "Calibrate it again: coverage is not assured."), "old_fit")
  }
  for (note in notes$constants) {
    check_predictors(intersect(note$names, fit$prototype$names), new_data)
  }
  for (note in notes$baseline) {
    check_baseline(note$name, note$used, fit$baselines[[note$name]])
  }
  for (note in notes$groups) {
    warn_if_new_groups(note, fit$prototype$new_groups[[note$name]])
  }
}

# The table of a model's predictions, with the `notes` made on the way to it.
# `prototype` is the fit's, once there is one. Within update(), the model has
# the needs that the old fit recorded.
ask_model <- function(model, data, score, alpha, data_arg = "data",
                      ask = model_predictions, prototype = NULL) {
  request <- new_request(prototype %||% current_request()$prototype["needs"])
  predictions <- with_context(
    with_request(request, if (identical(score$name, "cqr")) {
      ask(model, data, quantiles = c(alpha / 2, 1 - alpha / 2))
    } else {
      ask(model, data)
    }),
    "Can't get predictions from {.arg model}.", "model_predict"
  )
  with_notes(prediction_table(predictions, nrow(data), "model", data_arg),
             request$notes)
}

# Which of `columns` the model reads: it fails without the column, or predicts
# otherwise when some rows are given other values of it.
model_reads <- function(model, data, columns, score = NULL, alpha = NULL) {
  if (is.null(model) || is_predictions(model)) {
    return(character())
  }
  ask <- function(rows) {
    or_null(suppressMessages(with_private_seed(
      ask_model(model, rows, score, alpha)$values
    )))
  }
  Filter(function(name) {
    firsts <- utils::head(vctrs::vec_unique_loc(data[[name]]), 20)
    rows <- take_rows(data, union(firsts, spread_rows(nrow(data), 200)))
    # Each row is tried with each of those values.
    before <- after <- vctrs::vec_rep(plain_frame(rows), length(firsts))
    after[[name]] <- take_rows(data[[name]], rep(firsts, each = nrow(rows)))
    expected <- ask(before)
    !identical(ask(before[names(before) != name]), expected) ||
      !identical(ask(after), expected)
  }, intersect(columns, names(data)))
}
