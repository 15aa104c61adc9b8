# What happened to each row, in one form for a fit's results and anyone else's:
# whether it was `missed`, its `cost`, and the other facts of merge_rows().

# `members` is a logical matrix of rows by labels.
label_rows <- function(members, y, labels = colnames(members)) {
  size <- cpp_count_kept(members)
  check_complete(which_missing(size), "The prediction")
  label <- label_codes(outcome_values(y, labels), labels)
  new_label_rows(NULL, size, label, labels, cpp_lacks_label(members, label))
}

new_label_rows <- function(covered, size, label, labels, missed = !covered) {
  list(missed = missed, cost = size, singleton = size == 1, empty = size == 0,
       label = label, labels = labels)
}

interval_rows <- function(lower, upper, y, size = upper - lower) {
  empty <- is.na(lower) | lower > upper | lower == Inf | upper == -Inf
  size <- replace(size, empty, 0)
  list(missed = empty | y < lower | y > upper, cost = size,
       singleton = !empty & lower == upper, empty = empty,
       infinite = size == Inf)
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
  list(missed = called & !truth, is_trial = !truth, cost = called & truth)
}

# `result` is what predict() gave for `new_data`: a tibble, or a matrix of sets.
result_rows <- function(fit, result, new_data, outlier) {
  if (is.data.frame(result)) {
    check_complete(which(is.na(result$.protected)), "The prediction")
  }
  switch(fit$task,
    outliers = outlier_rows(result$.outlier, new_data, outlier),
    intervals = rows_in_units(fit, result, new_data),
    labels = label_rows(
      if (is.matrix(result)) result else as.matrix(result$.pred_set),
      read_outcome(fit$outcome, new_data, "new_data"), fit$labels
    )
  )
}

rows_in_units <- function(fit, result, new_data) {
  units <- fit[["units"]] %||% interval_units(fit)
  result <- in_units(result, units)
  y <- outcome_in_units(units, new_data)
  warn_if_beyond_limits(sum(y < units$limits[1] | y > units$limits[2]))
  interval_rows(result$.pred_lower, result$.pred_upper, y,
                row_sizes(fit, result))
}

# `table` holds the predictions, so that the model is asked once.
predicted_rows <- function(fit, new_data, table, options) {
  values <- table$values
  if (is.list(values)) {
    values <- vctrs::new_data_frame(values)
  }
  predict_as <- function(type) {
    predict.afcp_fit(structure(fit, class = "afcp_fit"), new_data,
                     predictions = values, type = type,
                     allow_empty = options$allow_empty, u = options$u)
  }
  result <- predict_as(if (task_of(fit)$has_labels) "matrix")
  rows <- result_rows(fit, result, new_data, options$outlier)
  if (isTRUE(options$with_decisions)) {
    rows$decision <- as.integer(predict_as("decision")$.decision)
  }
  rows
}
