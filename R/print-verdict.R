# Says in sentences what a fit did for its groups, and what to beware of.

# `counts` is from count_strata(), and `most` groups are named in each sentence.
fit_notes <- function(fit, counts, most) {
  audit <- counts[counts$attribute_index > 0, ]
  notes <- c(
    if (length(fit$attributes) == 0) {
      "No group was checked. To check some, name attributes in `sensitive`."
    } else if (!method_of(fit)$has_budgets) {
      c(describe_protection(fit, audit), describe_unprotected(fit, audit, most))
    } else if (!any(is_raised(fit, audit))) {
      "No group needed a higher threshold."
    },
    describe_small(fit, counts, most),
    describe_left_out(fit$budgets$left_out, most)
  )
  unlist(lapply(notes, wrap_text))
}

# An attribute stands for its groups where all of them are protected.
describe_protection <- function(fit, audit) {
  none_flagged <- if (!any(audit$flagged)) {
    "With one threshold, no group is under-covered by more than chance."
  }
  if (!any(audit$protected) || !is_adaptive(fit)) {
    return(none_flagged)
  }
  id <- vctrs::vec_group_id(audit[c("stratum", "attribute_index")])
  is_whole <- !id %in% id[!audit$protected]
  audit <- with_names(audit, fit)
  audit$words[is_whole] <- paste("every group of", audit$attribute[is_whole])
  names <- unique(name_groups(fit, audit[audit$protected, ]))
  c(none_flagged,
    paste0("This fit protects ", show_list(names, 4),
           if (!any(audit$flagged)) ", since its own rule needs less evidence",
           "."))
}

describe_unprotected <- function(fit, audit, most) {
  audit <- audit[order(audit$p_value), ]
  exposed <- audit[audit$flagged & !audit$protected, ]
  harmed <- audit[audit$flagged_after & audit$missed_after > audit$missed, ]
  c(
    if (nrow(exposed) > 0) {
      paste0("This fit leaves ", show_list(name_groups(fit, exposed), most),
             " unprotected.")
    },
    if (nrow(harmed) > 0) {
      paste0("With tight = TRUE, this fit serves ",
             show_list(name_groups(fit, harmed), most),
             " worse than one threshold does.")
    }
  )
}

# `left_out` has a reason for each column that `.` did not take.
describe_left_out <- function(left_out, most) {
  if (length(left_out) > 0) {
    paste0("The `.` in the formula left out ",
           show_list(paste0(names(left_out), " (", left_out, ")"), most + 2),
           ".")
  }
}
