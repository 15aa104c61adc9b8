score_interval_rows <- function(score, predictions, y) {
  y <- numeric_outcome(y)
  bounds <- predicted_bounds(predictions, score)
  check_complete(rows_without_bounds(bounds), "The prediction")
  scores <- in_core(
    cpp_score_intervals(bounds$lower, bounds$upper, as.double(bounds$scale), y)
  )
  list(scores = scores,
       column_names = if (score$name == "cqr") pair_names(predictions))
}

predict_intervals <- function(fit, predictions, columns, type = NULL,
                              units = NULL) {
  bounds <- predicted_bounds(predictions, fit$score, fit$column_names)
  result <- in_core(cpp_predict_intervals(
    fit, fit$tables, bounds$lower, bounds$upper, as.double(bounds$scale),
    columns, protection_wording(fit), n_threads()
  ))
  missing <- rows_without_bounds(bounds)
  if (!is.null(type)) {
    return(cbind(threshold = replace(result$thresholds, missing, NA)))
  }
  intervals <- list(
    .pred = if (fit$score$name != "cqr") bounds$lower,
    .pred_lower = result$lower,
    .pred_upper = result$upper,
    .protected = result$for_all
  )
  in_units(new_predictions(intervals, missing), units)
}
