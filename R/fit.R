# Raise this when a fit's parts, `core/tables.h` or the checksum change, and
# make check_fit() upgrade the earlier formats.
fit_format_version <- 1L

# All but the model, which is the user's to trim or replace.
checked_parts <- c(
  "method", "alpha", "by_label", "test_level", "max_attributes", "tight",
  "n_strata", "n_values", "task", "score", "outcome", "labels",
  "dropped_labels", "lone_column", "attributes", "tables"
)

new_fit <- function(settings, task, score, outcome, scored, attributes, tables,
                    model) {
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
      attributes = attributes,
      tables = tables,
      model = model
    )
  )
  fit$checksum <- cpp_checksum(fit[checked_parts])
  structure(fit, class = "afcp_fit")
}

# Takes the same time for any number of calibration rows. Returns the bare
# list, whose parts are quicker to reach.
check_fit <- function(fit, arg = "fit") {
  check_supplied(fit, arg)
  if (!inherits(fit, "afcp_fit") || !is.list(fit)) {
    abort_argument(fit, arg, "a fit, such as afcp() returns")
  }
  fit <- unclass(fit)
  version <- fit[["format_version"]]
  is_version <- is_plain_scalar(version) && is.numeric(version)
  if (is_version && version > fit_format_version) {
    abort_afcp(
      c("{.arg {arg}} was saved by a newer version of afcp.",
        x = "It has format {version}, and this version reads format
             {fit_format_version}.",
        i = "Update afcp."),
      "format_version"
    )
  }
  if (!is_version || version != fit_format_version ||
        !identical(fit[["checksum"]], cpp_checksum(fit[checked_parts]))) {
    abort_afcp(
      c("{.arg {arg}} is damaged: its parts have changed since it was made.",
        i = "Calibrate again. To change a setting, pass it to the method."),
      "damaged_fit"
    )
  }
  fit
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
