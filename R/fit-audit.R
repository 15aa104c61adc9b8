# A fit's audit of its own calibration rows, each left out in turn, as a table
# of groups. The usual columns are about one threshold for everyone, and those
# with "after" in their names about the fit.

# The level at which reports flag a group. It is the fit's own only where the
# fit uses the same rule, and does not skip the test.
flag_level <- function(fit) {
  if (method_of(fit)$own_flags && fit$test_level < 1) fit$test_level else 0.05
}

# A row for each group of each stratum.
audit_strata <- function(fit) {
  audit <- count_strata(fit)
  with_details(audit[audit$attribute_index > 0, ], fit)
}

# The same without names and costs, which take long for thousands of groups.
# Each stratum's rows together come first, as attribute 0.
count_strata <- function(fit) {
  report <- core_report(fit)
  report$key <- t(report$key)
  report <- vctrs::new_data_frame(report[names(report) != "rows"],
                                  n = length(report$n))
  report <- vctrs::vec_slice(report, report$n > 0)
  flagged <- report$p_value < flag_level(fit)

  # A group is protected when the fit judges most of its rows by a threshold of
  # the group's own too. That can turn on a row's other attributes, hence a
  # share. One that would be selected only on its next miss does not count.
  share <- report$selected_if_dropped / report$n
  is_standing <- flagged | report$selected_if_kept / report$n > 0.5
  is_promised <- report$family <= (fit$budgets$n_promised %||% 0)

  # With weights or clusters the budgets only approximate a guarantee, and with
  # confidence the claim is `lower_bound`.
  is_guaranteed <- is.null(fit$sampling) && is.null(fit$confidence)

  audit <- tibble::new_tibble(list(
    n = as.integer(report$n),
    trials = as.integer(report$n),
    missed = as.integer(report$missed),
    missed_after = as.integer(report$missed_after),
    weight = report$weight,
    missed_weight = report$missed_weight,
    missed_after_weight = report$missed_after_weight,
    n_effective = report$n_effective,
    p_value = report$p_value,
    flagged = flagged,
    flagged_after = report$p_value_after < flag_level(fit),
    protected = is_standing & share > 0.5,
    always_protected = share == 1,
    selectable = report$selected_if_dropped + report$selected_if_kept > 0,
    promised = is_promised,
    watched = method_of(fit)$has_budgets & !is_promised,
    threshold = report$threshold,
    marginal_threshold = marginal_thresholds(fit)[report$stratum],
    alpha = report$alpha,
    budget = report$budget,
    guaranteed = replace(report$guaranteed, !is_guaranteed, NA),
    rows_needed = rows_for_promise(fit, report),
    stratum = as.integer(report$stratum),
    attribute_index = as.integer(report$family),
    code = group_codes(fit, report$family, report$key),
    key = report$key
  ), nrow = nrow(report))
  if (!is.null(fit$confidence)) {
    audit$certified <- report$certified == 1
    audit$lower_bound <- report$lower_bound
  }
  with_change(audit)
}

# How many rows like its own a group needs to be promised in full, or certified.
rows_for_promise <- function(fit, report) {
  if (!is.null(fit$confidence) || is.null(fit$budgets)) {
    return(report$rows_needed)
  }
  min_size <- rep_len(fit$budgets$min_sizes, fit$n_strata)[report$stratum]
  ceiling((min_size / (1 + 1e-12) - 1) * report$n / report$n_effective)
}

core_report <- function(fit) {
  in_core(cpp_report_groups(fit, fit$tables))
}

# Numbers the groups of each family, in order: an attribute's by their codes.
group_codes <- function(fit, family, key) {
  keys <- cbind(family, key, deparse.level = 0)
  distinct <- vctrs::vec_sort(vctrs::vec_unique(keys))
  place <- vctrs::vec_match(keys, distinct) - match(family, distinct[, 1]) + 1L
  ifelse(family %in% seq_along(fit$attributes), key[, 1], place)
}

with_details <- function(audit, fit) {
  audit <- with_names(audit, fit)
  sizes <- group_sizes(fit, audit)
  total <- function(mean) ifelse(sizes$n_sized > 0, sizes$n_sized * mean, 0)
  audit[c("cost_weight", "cost_total", "cost_after_total")] <-
    list(sizes$n_sized, total(sizes$size_before), total(sizes$size_after))
  with_change(audit)
}

with_names <- function(audit, fit) {
  attribute <- group <- rep("(all)", nrow(audit))
  words <- rep("everyone", nrow(audit))
  family <- audit$attribute_index
  families <- fit_families(fit)
  for (own in split(which(family > 0), family[family > 0])) {
    members <- fit$attributes[families[[family[own[1]]]]]
    crossed <- cross_attributes(members, audit$key[own, , drop = FALSE])
    named <- if (length(members) > 1) crossed else members[[1]]
    at <- if (length(members) > 1) seq_along(own) else audit$key[own, 1]
    attribute[own] <- attribute_names(list(named))
    group[own] <- group_names(named)[at]
    words[own] <- group_phrases(named)[at]
  }
  audit[c("attribute", "group", "words")] <- list(attribute, group, words)
  audit
}

# What adds up when groups are pooled, besides the usual totals.
audit_sums <- c("missed_after", "missed_after_weight", "cost_after_total")

# One row for each group, whose rows may lie in several strata.
audit_groups <- function(fit, audit = audit_strata(fit)) {
  if (!fit$by_label) {
    return(audit)
  }
  audit <- audit[order(audit$attribute_index, audit$code), ]
  id <- vctrs::vec_group_id(audit[c("attribute_index", "code")])
  total <- function(x) as.vector(rowsum(x + 0L, id))
  least <- function(x) x[order(id, x)][!duplicated(id)]
  groups <- audit[!duplicated(id), ]
  pooled <- pool_groups(audit, id, c(audit_sums, "budget"))
  groups[names(pooled)] <- pooled
  groups[c("n", "missed")] <- lapply(audit[c("n", "missed")], total)
  for (name in c("p_value", "guaranteed")) {
    groups[[name]] <- least(audit[[name]])
  }
  lacks_label <- groups$promised & tabulate(id, nrow(groups)) <
    length(labels_at_stake(fit))
  groups$guaranteed[lacks_label] <- pmin(
    groups$guaranteed[lacks_label],
    guaranteed_with_no_rows(fit, groups$alpha[lacks_label])
  )
  if (!is.null(fit$confidence)) {
    groups$certified <- total(!audit$certified) == 0 & !lacks_label
    groups$lower_bound <- replace(least(audit$lower_bound), !groups$certified,
                                  NA)
  }
  groups$flagged <- total(audit$flagged) > 0
  groups$protected <- total(audit$protected) > 0 &
    total(audit$flagged & !audit$protected) == 0
  groups$threshold <- groups$marginal_threshold <- rep(NA_real_, nrow(groups))
  with_change(groups)
}

# One row for all the calibration rows. `counts` is from count_strata().
audit_everyone <- function(fit, counts) {
  audit_groups(fit, with_details(counts[counts$attribute_index == 0, ], fit))
}

# Of watched groups with the very same figures, all but the first are most
# likely the same rows under another name, as where two attributes agree.
is_twin <- function(audit) {
  figures <- audit[c("stratum", "n", "missed", "missed_after", "threshold")]
  first <- vctrs::vec_duplicate_id(figures)
  audit$watched & audit$attribute_index != audit$attribute_index[first]
}

# For a promised group this is max(0, 1 - B(1)): all or nothing, as the budget
# of `min_size` rows allows a miss or not. If each label has its own rate, the
# loosest one counts.
guaranteed_with_no_rows <- function(fit, alpha) {
  alpha <- pmax(alpha, max(0, fit$label_alphas))
  as.double(fit$budgets$min_size <= vapply(alpha, cpp_rows_needed, 0))
}
