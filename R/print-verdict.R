# Says in sentences what a fit did for its groups, and what to beware of.

# `counts` is from count_strata().
fit_notes <- function(fit, counts, is_brief) {
  most <- if (is_brief) 3 else 20
  audit <- counts[counts$attribute_index > 0, ]
  notes <- c(
    if (length(fit$attributes) == 0) {
      "No group was checked. To check some, name attributes in `sensitive`."
    } else if (!method_of(fit)$has_budgets) {
      c(describe_protection(fit, audit), describe_unprotected(fit, audit, most))
    } else if (!any(is_raised(fit, audit))) {
      "No group needed a higher threshold."
    },
    describe_blindness(fit),
    describe_left_out(fit$budgets$left_out, most),
    describe_small(fit, counts, is_brief),
    describe_bad_labels(fit, counts),
    if (isTRUE(fit$prototype$has_weights) &&
          !isTRUE(fit$sampling$has_given_weights)) {
      paste("Beware: the model was trained with weights, but calibration used",
            "none. If they are sampling weights, pass them as `weights` to",
            "marginal() or equalized().")
    }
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

describe_blindness <- function(fit) {
  if (!any(is_blind(fit))) {
    return(NULL)
  }
  paste0(
    "This fit is blind to ", list_attributes(fit$attributes[is_blind(fit)], 6),
    ": every new row is treated like the group that needs the highest ",
    "threshold.",
    if (!is.null(fit$sizes)) {
      sizes <- show_sizes(mean_sizes(fit)[c("sighted", "after")],
                          task_of(fit)$has_labels)
      paste0(" That takes the ", size_name(fit), " from ", sizes[1], " to ",
             sizes[2], ".")
    } else {
      " To see what that costs, assess it beside a fit that is not blind."
    },
    if (length(fit$prototype$reads_blind) > 0) {
      paste0(" But the model itself reads ",
             show_list(fit$prototype$reads_blind), ".")
    }
  )
}

# The worst label's coverage overall and where it is lowest, and the remedy. A
# label that is badly covered overall comes before one that is so in a group.
describe_bad_labels <- function(fit, counts) {
  labels <- audit_labels(fit, counts)
  if (!any(labels$is_bad)) {
    return(NULL)
  }
  # These have passed a test, so none is the worst for being small.
  worst_of <- function(x) x[worst_group(x$miss_rate_after, x$n, least = 1), ]
  bad <- labels[labels$is_bad, ]
  is_overall <- bad$attribute_index == 0
  label <- worst_of(bad[is_overall | !any(is_overall), ])$label
  own <- bad[bad$label == label, ]
  shown <- vctrs::vec_unique(vctrs::vec_rbind(own[own$attribute_index == 0, ],
                                              worst_of(own)))
  rates <- paste0(
    show_percent(shown$rate_after),
    ifelse(shown$attribute_index == 0, " overall",
           paste(" for", name_groups(fit, shown))),
    ifelse(shown$rate > shown$rate_after + 0.01,
           paste0(" (where it was ", show_percent(shown$rate),
                  " before this fit)"), "")
  )
  n_labels <- length(unique(bad$label))
  c(
    paste0("Beware: the label ", quote_label(fit$labels)[label],
           " is badly covered: ", paste(rates, collapse = ", and "), ".",
           if (n_labels > 1) paste(" It is one of", n_labels, "such labels.")),
    label_remedy(fit)
  )
}

# Calibrating each of many labels apart would make the sets very large.
label_remedy <- function(fit, few_labels = 10) {
  has_label <- function(attributes) ".label" %in% virtuals_used(attributes)
  is_few <- length(fit$labels) <= few_labels
  if (!is_few && !has_label(promised_attributes(fit))) {
    return("To cover each label, add \".label\" to `sensitive` in equalized().")
  }
  option <- if (is_few && method_of(fit)$walks) {
    names <- backtick(fit$labels, make.names(fit$labels) != fit$labels)
    paste0("alpha = c(", toString(paste(names, "=", number_text(fit$alpha))),
           ")")
  } else {
    "by_label = TRUE"
  }
  paste0("To cover each label, calibrate with ", option,
         if (has_label(fit$attributes)) " in place of .label", ".")
}
