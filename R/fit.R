# Raise this when a fit's parts, `core/tables.h` or the checksum change, and
# make check_fit() upgrade the earlier formats.
fit_format_version <- 1L

# All but the model, which is the user's to trim or replace.
checked_parts <- c(
  "method", "alpha", "by_label", "test_level", "max_attributes", "tight",
  "n_strata", "n_values", "task", "score", "outcome", "labels",
  "dropped_labels", "lone_column", "column_names", "baselines", "attributes",
  "tables"
)

new_fit <- function(settings, task, score, outcome, scored, attributes, tables,
                    keeps) {
  fit <- c(
    list(format_version = fit_format_version),
    settings,
    list(
      task = task,
      score = score,
      outcome = outcome,
      labels = scored$labels,
      dropped_labels = scored$dropped,
      lone_column = scored$lone_column,
      column_names = scored$column_names,
      baselines = keeps$baselines,
      attributes = attributes,
      tables = tables,
      prototype = keeps$prototype,
      held_out = keeps$held_out,
      model = keeps$model
    )
  )
  fit$checksum <- fit_checksum(fit)
  structure(fit, class = "afcp_fit")
}

fit_checksum <- function(fit) {
  cpp_checksum(fit[checked_parts])
}

stratum_sizes <- function(fit) {
  diff(fit$tables$stratum_starts)
}

marginal_thresholds <- function(fit) {
  in_core(cpp_marginal_thresholds(fit, fit$tables))
}

attribute_names <- function(attributes) {
  quote_attribute(vapply(attributes, `[[`, "", "name"))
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

# The core guards its own memory, and throws if R lets something through.
in_core <- function(expr) {
  with_context(expr, "The computation could not be done.", "core")
}
