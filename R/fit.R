# Raise this when a fit's parts, `core/tables.h` or the checksum change, and
# make upgrade_fit() read the format before it.
fit_format_version <- 2L

# By format: all but the model, which is the user's to trim or replace.
checked_parts <- local({
  first <- c(
    "method", "alpha", "by_label", "test_level", "max_attributes", "tight",
    "n_strata", "n_values", "task", "score", "outcome", "labels",
    "dropped_labels", "lone_column", "column_names", "baselines", "attributes",
    "tables"
  )
  list(first, c(first, "budgets", "sizes", "prototype", "held_out"))
})

# Gives a list of parts all those that a fit has, in order, and their checksum.
seal_fit <- function(parts) {
  names <- c(checked_parts[[fit_format_version]], "model")
  fit <- c(list(format_version = fit_format_version),
           stats::setNames(unclass(parts)[names], names))
  fit$checksum <- fit_checksum(fit)
  structure(fit, class = "afcp_fit")
}

fit_checksum <- function(fit, version = fit_format_version) {
  cpp_checksum(fit[checked_parts[[version]]])
}

# `strata` counts from 0, and `columns` come from core_column().
with_tables <- function(fit, scores, strata, columns) {
  if (!is.null(fit$budgets)) {
    fit$budgets$min_size <- smallest_budgeted(fit$budgets, fit$alpha)
  }
  fit$tables <- in_core(cpp_calibrate(fit, scores, strata, columns))
  fit
}

# Every format has the scores, strata and codes that the other tables come from.
recalibrate <- function(fit) {
  rows <- calibration_rows(fit)
  columns <- lapply(seq_along(fit$attributes), function(i) {
    list(places = rows$codes[, i], codes = seq_len(fit$n_values[i]) - 1L)
  })
  with_tables(fit, rows$score, rows$stratum - 1L, columns)
}

stratum_sizes <- function(fit) {
  diff(fit$tables$stratum_starts)
}

marginal_thresholds <- function(fit) {
  in_core(cpp_marginal_thresholds(fit, fit$tables))
}

# A family is an attribute or a combination of them, whose values are groups.
fit_families <- function(fit) {
  fit$budgets$families %||% as.list(seq_along(fit$attributes))
}

family_names <- function(fit) {
  names <- vapply(fit$attributes, `[[`, "", "name")
  name_of <- function(members) paste(names[members], collapse = ":")
  combinations <- fit$budgets$families[-seq_along(names)]
  quote_attribute(c(names, vapply(combinations, name_of, "")))
}

# The calibration rows, in the order of the tables. `codes` has a column for
# each attribute, counted from 1.
calibration_rows <- function(fit) {
  scores <- fit$tables$scores
  list(
    score = scores,
    stratum = rep(seq_len(fit$n_strata), stratum_sizes(fit)),
    codes = matrix(fit$tables$codes + 1L, length(scores))
  )
}

# How the core is to spell a row's attributes, and its set.
protection_wording <- function(fit) {
  list(items = family_names(fit), separator = " + ", empty = "none")
}

# With `by_label`, a label that has no rows at all is in every set.
labels_at_stake <- function(fit) {
  if (fit$by_label) which(stratum_sizes(fit) > 0) else seq_along(fit$labels)
}

smallest_budgeted <- function(budgets, alpha) {
  budgets$given_min_size %||%
    as.integer(min(ceiling(2 / alpha * (1 - 1e-12)), .Machine$integer.max))
}
