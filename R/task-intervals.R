score_interval_rows <- function(score, predictions, y) {
  y <- numeric_outcome(y)
  bounds <- predicted_bounds(predictions, score)
  check_complete(rows_without_bounds(bounds), "The prediction")
  scores <- in_core(
    cpp_score_intervals(bounds$lower, bounds$upper, double(), y)
  )
  list(scores = scores,
       column_names = if (score$name == "cqr") pair_names(predictions))
}

predict_intervals <- function(fit, predictions, columns) {
  bounds <- predicted_bounds(predictions, fit$score, fit$column_names)
  result <- in_core(cpp_predict_intervals(
    fit, fit$tables, bounds$lower, bounds$upper, double(), columns,
    protection_wording(fit), n_threads()
  ))
  new_predictions(
    list(
      .pred = if (fit$score$name == "residual") bounds$lower,
      .pred_lower = result$lower,
      .pred_upper = result$upper,
      .protected = result$for_all
    ),
    rows_without_bounds(bounds)
  )
}

rows_without_bounds <- function(bounds) {
  if (anyNA(bounds, recursive = TRUE)) {
    which(is.na(bounds$lower) | is.na(bounds$upper))
  }
}

numeric_outcome <- function(y) {
  if (!is.numeric(y) && !is.logical(y)) {
    words <- non_numerals(distinct_values(y, "The outcome")$text)
    abort_afcp(
      c("Intervals need a numeric outcome, not {.cls {class(y)[1]}}.",
        x = if (length(words) > 0) "It holds {show_text(words, 3)}.",
        i = "Convert it to numbers; or for labels, use a classifier and a score
             such as {.code score = \"lac\"}."),
      "conflict"
    )
  }
  y <- bare_numbers(y)
  check_finite(y, "The outcome")
  y
}

# A point prediction is a pair of equal bounds. Two columns with the names that
# they had `before`, at calibration, keep their roles in either order.
predicted_bounds <- function(predictions, score, before = NULL) {
  if (score$name == "residual") {
    point <- only_column(predictions, "residual")
    check_finite(point, "The prediction")
    return(list(lower = point, upper = point))
  }
  columns <- bound_columns(predictions)
  if (is.null(columns) && predictions$n_columns != 2) {
    abort_afcp(
      c("The {show_text('cqr')} score needs a lower and an upper quantile, but
         the predictions have {predictions$n_columns} column{?s}.",
        i = "Give just those two, or name them
             {show_text(quantile_columns)}."),
      "predictions"
    )
  }
  is_reversed <- !identical(before, rev(before)) &&
    identical(pair_names(predictions), rev(before))
  columns <- columns %||% if (is_reversed) 2:1 else 1:2
  bounds <- lapply(columns, prediction_column, table = predictions)
  lapply(bounds, check_finite, "The prediction")
  list(lower = bounds[[1]], upper = bounds[[2]])
}

pair_names <- function(predictions) {
  if (length(predictions$names) == 2) {
    as_utf8(as.vector(predictions$names), "A column name")
  }
}

bound_columns <- function(predictions) {
  lower <- which(predictions$names %in% c("lower", ".pred_lower", "lwr"))
  upper <- which(predictions$names %in% c("upper", ".pred_upper", "upr"))
  if (length(lower) == 1 && length(upper) == 1) c(lower, upper)
}
