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
  predictions <- with_baseline_notes(
    ask_model(model, data, score, alpha, ask = calibration_predictions)
  )
  list(
    predictions = predictions,
    keeps = list(baselines = noted_baselines(predictions$notes),
                 prototype = NULL, held_out = held_out_method(model),
                 model = model)
  )
}

# Warns of answers that would void the guarantees. `y` is NULL for outliers.
check_answers <- function(fit, data, predictions, y) {
  model <- fit[["model"]]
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
  table <- with_baseline_notes(
    ask_model(fit[["model"]], new_data, fit$score, fit$alpha, "new_data")
  )
  check_baselines(table$notes, fit$baselines)
  table
}
