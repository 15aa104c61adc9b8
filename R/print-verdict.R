# What this fit did, for whom, and what it leaves undone.
verdict <- function(fit, with_table = TRUE) {
  all <- audit_strata(fit, everyone = TRUE)
  audit <- all[all$attribute_index > 0, ]
  audit$is_low_after <- audit$p_value_after < flag_level(fit)
  has_budgets <- method_of(fit)$has_budgets
  is_raised <- has_budgets & audit$threshold > audit$marginal_threshold
  shown <- audit[audit$flagged | audit$is_low_after | is_raised, ]
  shown <- shown[order(!shown$is_low_after, shown$protected, shown$p_value), ]

  notes <- c(
    if (length(fit$attributes) == 0) {
      "No group was audited: name attributes in `sensitive`."
    } else if (has_budgets) {
      describe_budgets(fit, audit, is_raised)
    } else {
      describe_cells(fit, audit)
    },
    describe_reach(fit, audit)
  )
  if (has_budgets) {
    shown <- with_both_kinds_first(shown)
  }
  c(if (with_table) change_table(fit, all, shown),
    unlist(lapply(notes, wrap_text)))
}

# Of many groups, the user's own and the worst of the hidden ones both show. A
# hidden group with the very figures of an earlier one is most likely its twin.
with_both_kinds_first <- function(shown) {
  figures <- shown[c("stratum", "n", "missed", "missed_after", "threshold")]
  is_twin <- !shown$promised & duplicated(figures)
  place <- stats::ave(seq_len(nrow(shown)), shown$promised, is_twin,
                      FUN = seq_along)
  leads <- order(order(is_twin, place)) <= most_listed
  shown[order(!leads, !shown$promised), ]
}

describe_budgets <- function(fit, audit, is_raised) {
  count <- function(n, kind) {
    if (n > 0) paste(show_count(n), kind, if (n == 1) "group" else "groups")
  }
  raised <- c(count(sum(is_raised & audit$promised), "promised"),
              count(sum(is_raised & !audit$promised), "watched"))
  c(
    if (length(raised) == 0) {
      "No group needed a higher threshold."
    } else {
      paste(show_list(raised), "needed a higher threshold.")
    },
    describe_small_budgets(fit, audit)
  )
}

describe_cells <- function(fit, audit) {
  c(
    if (!any(audit$flagged)) {
      "With one threshold, no group is significantly under-covered."
    },
    describe_protection(fit, audit),
    describe_unprotected(fit, audit),
    describe_small_groups(fit, audit),
    describe_small_cells(fit, audit)
  )
}

# An attribute stands for its groups where all of them are protected.
describe_protection <- function(fit, audit) {
  if (!any(audit$protected) || (!is_adaptive(fit) && !any(audit$flagged))) {
    return(NULL)
  }
  if (!is_adaptive(fit)) {
    return("This fit protects every group.")
  }
  id <- vctrs::vec_group_id(audit[c("stratum", "attribute_index")])
  is_whole <- !id %in% id[!audit$protected]
  audit$words[is_whole] <- paste("every group of", audit$attribute[is_whole])
  names <- unique(name_groups(fit, audit[audit$protected, ]))
  paste0("This fit protects ", show_list(names, 4),
         if (!any(audit$flagged)) ", since its own rule needs less evidence",
         ".")
}

describe_unprotected <- function(fit, audit) {
  exposed <- audit$flagged & !audit$protected
  harmed <- audit$is_low_after & audit$missed_after > audit$missed
  names <- function(chosen) {
    groups <- audit[chosen, ]
    show_list(name_groups(fit, groups[order(groups$p_value_after), ]), 3)
  }
  c(
    if (any(exposed)) {
      paste0("This fit leaves ", names(exposed), " unprotected.")
    },
    if (any(harmed)) {
      paste0("With tight = TRUE, this fit serves ", names(harmed),
             " worse than one threshold does.")
    }
  )
}

name_with_sizes <- function(fit, groups) {
  paste0(name_groups(fit, groups), " (", show_count(groups$n),
         ifelse(groups$n == 1, " row)", " rows)"))
}

# A new row's own miss can be enough to select a tiny group.
describe_small_groups <- function(fit, audit) {
  needed <- cpp_rows_needed(fit$alpha)
  small <- audit[audit$selectable & audit$n < needed, ]
  if (nrow(small) == 0) {
    return(NULL)
  }
  paste0(
    "Too small for a finite threshold, which needs ", show_count(needed),
    " rows: ", show_list(name_with_sizes(fit, small), 3), ". ",
    if (all(small$share == 1)) "There, " else "Where a row selects its group, ",
    unbounded_for(fit), "."
  )
}

# Attributes that are protected together are calibrated in their joint cells.
describe_small_cells <- function(fit, audit) {
  if (!method_of(fit)$is_joint) {
    return(NULL)
  }
  id <- vctrs::vec_group_id(audit[c("stratum", "attribute_index")])
  is_joint <- rowsum(audit$n * audit$protected, id) > rowsum(audit$n, id) / 2
  joint <- audit[!duplicated(id), ][is_joint[, 1], ]
  joint <- split(joint$attribute_index, joint$stratum)
  joint <- joint[lengths(joint) > 1]
  sizes <- in_core(unlist(Map(cpp_cell_sizes, list(fit), list(fit$tables),
                              as.integer(names(joint)), joint)))
  needed <- cpp_rows_needed(fit$alpha)
  small <- sizes[sizes < needed]
  if (length(small) > 0) {
    paste0(
      "Too small for a finite threshold, which needs ", show_count(needed),
      " rows: ", show_count(length(small)), " of the ",
      show_count(length(sizes)), " combinations of protected attributes, with ",
      show_percent(sum(small) / sum(stratum_sizes(fit))),
      " of the rows. There, ", unbounded_for(fit), "."
    )
  }
}

unbounded_for <- function(fit) {
  if (fit$by_label) "the label is always kept" else task_of(fit)$unbounded
}
