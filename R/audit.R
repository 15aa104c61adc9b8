# The level at which reports flag a group. It is the fit's own only where the
# fit uses the same rule, and does not skip the test.
flag_level <- function(fit) {
  uses_rule <- fit$method == "afcp_groups" && fit$test_level < 1
  if (uses_rule) fit$test_level else 0.05
}

# The leave-one-out audit, with a row for each group of each stratum.
audit_strata <- function(fit) {
  report <- in_core(cpp_report_groups(fit, fit$tables))
  first_group <- cumsum(c(0, fit$n_values))[report$attribute]
  groups <- as.character(unlist(lapply(fit$attributes, group_names)))
  flagged <- report$p_value < flag_level(fit)

  # What matters is whether a label that marginal calibration drops gets the
  # group's threshold. That can turn on a row's other attributes, hence a share.
  # A group that would be selected only on its next miss does not count.
  share <- report$selected_if_dropped / report$n
  is_standing <- flagged | report$selected_if_kept / report$n > 0.5

  tibble::tibble(
    attribute = attribute_names(fit$attributes)[report$attribute],
    group = groups[first_group + report$code],
    n = as.integer(report$n),
    missed = as.integer(report$missed),
    p_value = report$p_value,
    flagged = flagged,
    protected = is_standing & share > 0.5,
    threshold = report$threshold,
    marginal_threshold = report$marginal_threshold,
    share = share,
    selectable = report$selected_if_dropped + report$selected_if_kept > 0,
    stratum = report$stratum,
    attribute_index = report$attribute,
    code = report$code
  )
}

# One row for each group, whose rows may lie in several strata.
audit_groups <- function(fit, audit = audit_strata(fit)) {
  if (!fit$by_label) {
    return(audit)
  }
  audit <- audit[order(audit$attribute_index, audit$code), ]
  id <- vctrs::vec_group_id(audit[c("attribute_index", "code")])
  over_labels <- function(x, summarise, type) {
    unname(vapply(split(x, id), summarise, type))
  }
  groups <- audit[!duplicated(id), ]
  groups$n <- over_labels(audit$n, sum, 0L)
  groups$missed <- over_labels(audit$missed, sum, 0L)
  groups$p_value <- over_labels(audit$p_value, min, 0)
  groups$flagged <- over_labels(audit$flagged, any, NA)
  groups$protected <- over_labels(audit$protected, any, NA) &
    !over_labels(audit$flagged & !audit$protected, any, NA)
  groups$threshold <- groups$marginal_threshold <- rep(NA_real_, nrow(groups))
  groups
}

# The attributes whose every group is protected, for some stratum; or, under
# afcp_groups(), any group.
protected_attributes <- function(fit, audit) {
  rows <- audit$n * audit$protected
  key <- vctrs::vec_group_id(audit[c("stratum", "attribute_index")])
  share <- stats::ave(rows, key, FUN = sum) / stratum_sizes(fit)[audit$stratum]
  audit[audit$protected & (fit$method == "afcp_groups" | share > 0.5), ]
}

# The exact (Clopper-Pearson) 95% interval for a share.
binomial_interval <- function(successes, n) {
  unknown <- ifelse(n == 0, NA_real_, 0)
  list(
    conf_low = stats::qbeta(0.025, successes, n - successes + 1) + unknown,
    conf_high = stats::qbeta(0.975, successes + 1, n - successes) + unknown
  )
}
