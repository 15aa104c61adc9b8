# Reads the bounds and the scale of intervals from a table of predictions.

rows_without_bounds <- function(bounds) {
  if (anyNA(bounds, recursive = TRUE)) {
    which(Reduce(`|`, lapply(bounds, is.na)))
  }
}

# A point prediction is a pair of equal bounds. `before` has the names of the
# columns at calibration: two quantiles keep their roles in either order, and a
# one-sided score has a scale only if it had one then.
predicted_bounds <- function(predictions, score, before = NULL) {
  if (uses_scale(score, before %||% predictions$names)) {
    return(scaled_bounds(predictions, score))
  }
  if (score$name != "cqr") {
    point <- only_column(predictions, score$name)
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

scaled_columns <- c(".pred", ".scale")

has_scale <- function(predictions) {
  all(scaled_columns %in% predictions$names)
}

uses_scale <- function(score, column_names) {
  score$name == "scaled" ||
    (is_one_sided(score) && all(scaled_columns %in% column_names))
}

# Only by name: two positive columns in the wrong order would pass unnoticed.
scaled_bounds <- function(predictions, score) {
  if (predictions$n_rows == 0) {
    return(list(lower = double(), upper = double(), scale = double()))
  }
  if (!has_scale(predictions)) {
    abort_afcp(
      c("The {show_text(score$name)} score needs predictions with the columns
         {show_text(scaled_columns)}.",
        i = if (is_one_sided(score)) "It was calibrated with a scale.",
        i = "Add a scale to the model with {.fn with_scale}, or give both
             columns by those names."),
      "predictions"
    )
  }
  columns <- lapply(match(scaled_columns, predictions$names), prediction_column,
                    table = predictions)
  check_finite(columns[[1]], "The prediction")
  check_finite(columns[[2]], "The scale")
  if (min(columns[[2]], Inf, na.rm = TRUE) <= 0) {
    abort_afcp(
      c("The scale must be above 0, but is not in
         {show_rows(which(columns[[2]] <= 0))}.",
        i = "Give it a floor, as in {.code pmax(scale, 0.01)}."),
      "predictions"
    )
  }
  list(lower = columns[[1]], upper = columns[[1]], scale = columns[[2]])
}
