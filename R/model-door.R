# Every model's answers come through here, at calibration and for new rows.

# What a model says of its own calibration rows, which one that was fitted on
# them must answer from the folds that did not see each.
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
calibration_answers <- function(model, data, score, alpha) {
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
  list(predictions = predictions,
       keeps = list(baselines = baselines, prototype = prototype,
                    held_out = held_out_method(model), model = model))
}

# Tells the door how a model read the rows. A signal also passes through a
# wrapper or a user's function.
note_reading <- function(kind, ...) {
  if (!is.null(findRestart("afcp_listening"))) {
    rlang::signal("", "afcp_reading", kind = kind, ...)
  }
}

# Warns of answers that are not what they seem. `y` is NULL for outliers.
check_answers <- function(fit, data, predictions, y) {
  model <- fit[["model"]]
  if (!is.null(model) && fit$task == "intervals") {
    warn_if_off_scale(predicted_bounds(predictions, fit$score), y,
                      fit$outcome$name)
  }
  if (!is.null(model) && is.null(fit$held_out)) {
    warn_if_trained_on(model, data)
    warn_if_batch_matters(model, data, predictions, fit$score, fit$alpha)
  }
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
    ask_model(fit[["model"]], rows, fit$score, fit$alpha, "new_data")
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
}

# The table of a model's predictions, with the `notes` made on the way to it.
ask_model <- function(model, data, score, alpha, data_arg = "data",
                      ask = model_predictions) {
  notes <- list()
  listen <- function(note) {
    notes[[note$kind]] <<- c(notes[[note$kind]], list(note))
    rlang::cnd_muffle(note)
  }
  answer <- function() {
    if (!identical(score$name, "cqr")) {
      return(ask(model, data))
    }
    ask(model, data, quantiles = c(alpha / 2, 1 - alpha / 2))
  }
  # The restart only shows that notes are wanted, so that no user sees one.
  predictions <- with_context(
    withRestarts(withCallingHandlers(answer(), afcp_reading = listen),
                 afcp_listening = identity),
    "Can't get predictions from {.arg model}.", "model_predict"
  )
  table <- prediction_table(predictions, nrow(data), "model", data_arg)
  with_notes(table, notes)
}
