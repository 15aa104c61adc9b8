assess_label_rows <- function(fit, result, new_data) {
  y <- read_outcome(fit$outcome, new_data, "new_data")
  label <- label_codes(outcome_values(y, fit$labels), fit$labels)
  members <- set_members(result$.pred_set)
  list(
    covered = members$matrix[cbind(members$places, label)],
    size = result$.set_size,
    singleton = result$.set_size == 1,
    empty = result$.set_size == 0,
    label = label
  )
}

assess_interval_rows <- function(fit, result, new_data) {
  y <- numeric_outcome(read_outcome(fit$outcome, new_data, "new_data"))
  empty <- is.na(result$.pred_lower)
  width <- ifelse(empty, 0, result$.pred_upper - result$.pred_lower)
  list(
    covered = !empty & result$.pred_lower <= y & y <= result$.pred_upper,
    size = width,
    singleton = !empty & width == 0,
    empty = empty
  )
}

assess_outlier_rows <- function(result, new_data, outlier) {
  truth <- read_outcome(column_variable(outlier), new_data, "new_data")
  if (!is.logical(truth)) {
    abort_afcp(
      c("The column {show_text(outlier)} must be logical, not
         {.cls {class(truth)[1]}}.",
        i = "Make it {.code TRUE} for outliers and {.code FALSE} for inliers."),
      "column_type"
    )
  }
  list(is_outlier = as.vector(truth), called = result$.outlier)
}

# A row for each group that has any of the `rows`, whose groups are `codes`.
summarise_rows <- function(rows, attribute, groups, codes, keep_empty = FALSE) {
  count <- function(is_counted) tabulate(codes[is_counted], length(groups))
  share <- function(part, whole) ifelse(whole == 0, NA_real_, part / whole)
  n <- tabulate(codes, length(groups))

  figures <- if (is.null(rows$called)) {
    by_group <- split(as.double(rows$size), factor(codes, seq_along(groups)))
    c(
      list(coverage = share(count(rows$covered), n)),
      binomial_interval(count(rows$covered), n),
      list(size = share(unname(vapply(by_group, sum, 0)), n),
           singleton = share(count(rows$singleton), n),
           empty = share(count(rows$empty), n))
    )
  } else {
    n_outliers <- count(rows$is_outlier)
    false_alarms <- count(rows$called & !rows$is_outlier)
    c(
      list(fpr = share(false_alarms, n - n_outliers)),
      binomial_interval(false_alarms, n - n_outliers),
      list(tpr = share(count(rows$called & rows$is_outlier), n_outliers),
           n_inliers = n - n_outliers, n_outliers = n_outliers)
    )
  }
  table <- vctrs::new_data_frame(c(
    list(attribute = rep(attribute, length(n)), group = groups, n = n), figures
  ))
  vctrs::vec_slice(table, n > 0 | keep_empty)
}
