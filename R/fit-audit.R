# The level at which reports flag a group. It is the fit's own only where the
# fit uses the same rule, and does not skip the test.
flag_level <- function(fit) {
  if (method_of(fit)$own_flags && fit$test_level < 1) fit$test_level else 0.05
}

# The leave-one-out audit, with a row for each group of each stratum. Each
# stratum's rows together come first, as attribute 0, if `everyone` is wanted.
audit_strata <- function(fit, everyone = FALSE) {
  report <- in_core(cpp_report_groups(fit, fit$tables))
  report$key <- t(report$key)
  report <- vctrs::new_data_frame(report, n = length(report$n))
  report <- vctrs::vec_slice(report,
                             report$n > 0 & (report$family > 0 | everyone))
  flagged <- report$p_value < flag_level(fit)

  # A group is protected when the fit judges most of its rows by a threshold of
  # the group's own too. That can turn on a row's other attributes, hence a
  # share. One that would be selected only on its next miss does not count.
  share <- report$selected_if_dropped / report$n
  is_standing <- flagged | report$selected_if_kept / report$n > 0.5

  names <- name_audit_groups(fit, report$family, report$key)
  audit <- list(
    attribute = names$attribute,
    group = names$group,
    words = names$words,
    n = as.integer(report$n),
    missed = as.integer(report$missed),
    missed_after = as.integer(report$missed_after),
    p_value = report$p_value,
    p_value_after = report$p_value_after,
    flagged = flagged,
    protected = is_standing & share > 0.5,
    threshold = report$threshold,
    marginal_threshold = marginal_thresholds(fit)[report$stratum],
    share = share,
    selectable = report$selected_if_dropped + report$selected_if_kept > 0,
    promised = report$family <= (fit$budgets$n_promised %||% 0),
    alpha = report$alpha,
    budget = report$budget,
    guaranteed = report$guaranteed,
    stratum = as.integer(report$stratum),
    attribute_index = as.integer(report$family),
    code = names$code,
    key = report$key
  )
  tibble::new_tibble(c(audit, group_sizes(fit, vctrs::new_data_frame(audit))),
                     nrow = nrow(report))
}

# `code` numbers a family's groups, in order.
name_audit_groups <- function(fit, family, key) {
  all <- rep("(all)", length(family))
  names <- list(attribute = all, group = all, code = rep(1L, length(family)),
                words = rep("everyone", length(family)))
  families <- fit_families(fit)
  for (own in split(which(family > 0), family[family > 0])) {
    members <- families[[family[own[1]]]]
    attribute <- fit$attributes[[members[1]]]
    code <- key[own, 1]
    if (length(members) > 1) {
      keys <- key[own, seq_along(members), drop = FALSE]
      distinct <- vctrs::vec_sort(vctrs::vec_unique(keys))
      attribute <- cross_attributes(fit$attributes[members], distinct)
      code <- vctrs::vec_match(keys, distinct)
    }
    names$attribute[own] <- attribute_names(list(attribute))
    names$group[own] <- group_names(attribute)[code]
    names$words[own] <- group_phrases(attribute)[code]
    names$code[own] <- code
  }
  names
}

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
  for (name in c("n", "missed", "missed_after", "budget", "n_sized")) {
    groups[[name]] <- total(audit[[name]])
  }
  for (name in c("p_value", "p_value_after", "guaranteed")) {
    groups[[name]] <- least(audit[[name]])
  }
  lacks_label <- groups$promised & tabulate(id, nrow(groups)) <
    length(labels_at_stake(fit))
  groups$guaranteed[lacks_label] <- pmin(
    groups$guaranteed[lacks_label],
    guaranteed_with_no_rows(fit, groups$alpha[lacks_label])
  )
  for (name in c("size_before", "size_after")) {
    sums <- total(ifelse(audit$n_sized > 0, audit$n_sized * audit[[name]], 0))
    groups[[name]] <- sums / ifelse(groups$n_sized > 0, groups$n_sized, NA)
  }
  groups$flagged <- total(audit$flagged) > 0
  groups$protected <- total(audit$protected) > 0 &
    total(audit$flagged & !audit$protected) == 0
  groups$threshold <- groups$marginal_threshold <- rep(NA_real_, nrow(groups))
  groups
}

# For a promised group this is max(0, 1 - B(1)): all or nothing, as the budget
# of `min_size` rows allows a miss or not.
guaranteed_with_no_rows <- function(fit, alpha) {
  as.double(fit$budgets$min_size <= vapply(alpha, cpp_rows_needed, 0))
}
