# The task of intervals: scores calibration rows, and gives intervals or bounds.

score_interval_rows <- function(score, predictions, y, ...) {
  y <- numeric_outcome(y)
  bounds <- predicted_bounds(predictions, score)
  check_complete(rows_without_bounds(bounds), "The prediction")
  sides <- scored_sides(bounds, score)
  scores <- in_core(
    cpp_score_intervals(sides$lower, sides$upper, sides$scale, y)
  )
  column_names <- if (score$name == "cqr") {
    pair_names(predictions)
  } else if (is_one_sided(score)) {
    c(".pred", if (!is.null(bounds$scale)) ".scale")
  }
  list(scores = scores, column_names = column_names)
}

# The core takes a side that has no values to be infinite.
scored_sides <- function(bounds, score) {
  list(lower = if (score$name == "upper") double() else bounds$lower,
       upper = if (score$name == "lower") double() else bounds$upper,
       scale = as.double(bounds$scale))
}

predict_interval_rows <- function(fit, rows, options, inner = NULL) {
  bounds <- predicted_bounds(rows$predictions, fit$score, fit$column_names)
  sides <- scored_sides(bounds, fit$score)
  ends <- in_core(cpp_predict_intervals(
    fit, fit$tables, sides$lower, sides$upper, sides$scale, rows$groups,
    protection_wording(fit), n_threads()
  ))
  missing <- rows_without_bounds(bounds)
  if (!is.null(options$type)) {
    return(cbind(threshold = replace(ends$thresholds, missing, NA)))
  }
  columns <- list(
    .pred = if (fit$score$name != "cqr") bounds$lower,
    .pred_lower = ends$lower,
    .pred_upper = ends$upper,
    .protected = ends$for_all
  )
  result <- in_units(new_predictions(columns, missing), options$units)
  if (is.null(inner)) {
    return(result)
  }
  is_wider <- inner$.pred_lower < result$.pred_lower |
    inner$.pred_upper > result$.pred_upper
  is_emptied <- is.na(result$.pred_lower) & !is.na(inner$.pred_lower)
  keep_inner(result, inner, is_wider | is_emptied)
}

# The width, or for one side the distance from the prediction to the bound.
interval_sizes <- function(fit, result) {
  sizes <- if (is_one_sided(fit$score)) {
    is_upper <- (fit$score$name == "upper") != isTRUE(attr(result, "swapped"))
    abs(result[[if (is_upper) ".pred_upper" else ".pred_lower"]] - result$.pred)
  } else {
    result$.pred_upper - result$.pred_lower
  }
  replace(sizes, is.na(sizes), 0)
}
