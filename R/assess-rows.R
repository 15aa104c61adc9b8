# What happened to each row, in one form for a fit's results and anyone else's:
# the `task`, whether the row was `missed`, and what its result cost.

# `members` is a logical matrix of rows by labels.
label_rows <- function(members, y, labels = colnames(members)) {
  size <- cpp_count_kept(members)
  check_complete(which_missing(size), "The prediction")
  label <- label_codes(outcome_values(y, labels), labels)
  new_label_rows(members[cbind(seq_along(label), label)], size, label, labels)
}

new_label_rows <- function(covered, size, label, labels) {
  list(task = "labels", missed = !covered, size = size, singleton = size == 1,
       empty = size == 0, label = label, labels = labels)
}

interval_rows <- function(lower, upper, y) {
  empty <- is.na(lower) | lower > upper | lower == Inf | upper == -Inf
  width <- ifelse(empty, 0, upper - lower)
  list(task = "intervals", missed = empty | y < lower | y > upper, size = width,
       singleton = !empty & width == 0, empty = empty)
}

# Without a column of truth, every row is an inlier.
outlier_rows <- function(called, new_data, outlier) {
  truth <- if (is.null(outlier)) {
    logical(length(called))
  } else {
    read_outcome(column_variable(outlier), new_data, "new_data")
  }
  if (!is.logical(truth)) {
    abort_afcp(
      c("The column {show_text(outlier)} must be logical, not
         {.cls {class(truth)[1]}}.",
        i = "Make it {.code TRUE} for outliers and {.code FALSE} for inliers."),
      "column_type"
    )
  }
  truth <- as.vector(truth)
  list(task = "outliers", missed = called & !truth, is_outlier = truth,
       called = called, truth_column = outlier)
}

# `result` is what predict() gave for `new_data`: a tibble, or a matrix of sets.
result_rows <- function(fit, result, new_data, outlier) {
  if (is.data.frame(result)) {
    check_complete(which(is.na(result$.protected)), "The prediction")
  }
  if (fit$task == "outliers") {
    return(outlier_rows(result$.outlier, new_data, outlier))
  }
  if (fit$task == "intervals") {
    units <- fit[["units"]] %||% interval_units(fit)
    result <- in_units(result, units)
    y <- outcome_in_units(units, new_data)
    warn_if_beyond_limits(sum(y < units$limits[1] | y > units$limits[2]))
    return(interval_rows(result$.pred_lower, result$.pred_upper, y))
  }
  y <- read_outcome(fit$outcome, new_data, "new_data")
  members <- if (is.matrix(result)) result else as.matrix(result$.pred_set)
  label_rows(members, y, fit$labels)
}

# The rows keep the `table` of predictions, so that the model is asked once.
predicted_rows <- function(fit, new_data, table, options) {
  values <- table$values
  if (is.list(values)) {
    values <- vctrs::new_data_frame(values)
  }
  result <- predict.afcp_fit(
    structure(fit, class = "afcp_fit"), new_data, predictions = values,
    type = if (fit$task == "labels") "matrix",
    allow_empty = options$allow_empty, u = options$u
  )
  rows <- result_rows(fit, result, new_data, options$outlier)
  rows$predictions <- table
  rows
}
