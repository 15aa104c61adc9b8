# Names the groups that have too few calibration rows, and what that means.

# `counts` is from count_strata().
describe_small <- function(fit, counts, is_brief) {
  most <- if (is_brief) 3 else 20
  audit <- counts[counts$attribute_index > 0, ]
  unbounded <- counts[counts$attribute_index == 0 & counts$threshold == Inf, ]
  c(
    if (nrow(unbounded) > 0) {
      no_threshold_sentences(fit, if (fit$by_label) {
        show_list(name_groups(fit, unbounded), most)
      } else {
        "any group"
      })
    },
    if (!is.null(fit$confidence)) {
      describe_uncertified(fit, counts, if (is_brief) 8 else Inf)
    },
    if (method_of(fit)$has_budgets) {
      describe_small_budgets(fit, audit, most)
    } else {
      c(describe_small_groups(fit, audit, most),
        describe_small_cells(fit, audit))
    }
  )
}

describe_uncertified <- function(fit, counts, most) {
  lacking <- if (method_of(fit)$has_budgets) {
    groups_lacking_labels(fit, counts[counts$attribute_index > 0, ])
  }
  groups <- counts[counts$promised & !counts$certified, ]
  names <- list_small(fit, groups, most, lacking)
  if (names != "") {
    paste0("There are too few rows to certify ", names,
           ". Nothing is claimed there.",
           if (endsWith(names, " more")) " summary(fit) names them all.")
  }
}

# A group of equalized() that can't afford a single miss keeps its promise, but
# only by an infinite threshold. A blind group passes that on to all the others.
describe_small_budgets <- function(fit, audit, most) {
  is_infinite <- audit$threshold == Inf & audit$budget < 1 &
    is.finite(audit$marginal_threshold)
  is_for_all <- any(audit$attribute_index[is_infinite] %in% fit$budgets$blind)
  is_small <- audit$promised & audit$n < audit$rows_needed & !is_infinite
  audit$rows_needed[is_infinite] <- NA
  lacking <- groups_lacking_labels(fit, audit)
  has_none <- guaranteed_with_no_rows(fit, lacking$alpha) == 1
  small <- list_small(fit, audit[is_small, ], most, lacking[!has_none, ])
  infinite <- list_small(fit, audit[is_infinite, ], most, lacking[has_none, ])
  c(
    if (small != "" && is.null(fit$confidence)) {
      paste0("There are too few rows for the promise in ", small, ".")
    },
    if (infinite != "") {
      no_threshold_sentences(fit, infinite, if (is_for_all) {
        "A blind fit gives that threshold to every row. For all of them"
      } else {
        "There"
      })
    }
  )
}

no_threshold_sentences <- function(fit, groups, where = "There") {
  result <- task_of(fit)$unbounded
  paste0("There are too few rows for a finite threshold in ", groups, ". ",
         where, ", ", if (fit$by_label) "the label is always kept" else result,
         ".")
}

# The promised groups that have no calibration row of some label. Each has the
# `words` that come before a label's name, and the labels that it has `seen`:
# the others can be far more than the rows.
groups_lacking_labels <- function(fit, audit) {
  pairs <- if (fit$by_label) {
    audit <- with_names(audit[audit$promised, ], fit)
    vctrs::data_frame(audit[c("attribute_index", "code", "alpha")],
                      words = sprintf("%s for ", audit$words),
                      label = audit$stratum)
  } else {
    vctrs::vec_rbind(
      vctrs::data_frame(words = character(), alpha = double(),
                        label = integer()),
      !!!lapply(seq_len(fit$budgets$n_promised), label_pairs, fit)
    )
  }
  groups <- vctrs::vec_group_loc(pairs[!names(pairs) %in% c("alpha", "label")])
  groups <- vctrs::data_frame(
    groups$key, alpha = pairs$alpha[vapply(groups$loc, min, 0L)],
    seen = vctrs::vec_chop(pairs$label, groups$loc)
  )
  groups[lengths(groups$seen) < length(labels_at_stake(fit)), ]
}

# The groups of an attribute that crosses `.label`, as a label and the rest.
label_pairs <- function(index, fit) {
  attribute <- fit$attributes[[index]]
  is_label <- vapply(attribute$variables, `[[`, "", "name") == ".label"
  if (!any(is_label)) {
    return(NULL)
  }
  codes <- variable_codes(attribute, seq_len(count_groups(attribute)))
  rest <- lapply(which(!is_label), function(i) {
    variable <- attribute$variables[[i]]
    paste(value_words(variable, variable$levels[codes[, i]]), "and ")
  })
  labels <- attribute$variables[[which(is_label)]]$levels[codes[, is_label]]
  vctrs::data_frame(attribute_index = index, alpha = fit$alpha,
                    words = do.call(paste0, c(list(""), rest)),
                    label = match(labels, fit$labels))
}

# The first few of those `lacking` a label and of the audit's `groups`, with the
# rows that each has and needs.
list_small <- function(fit, groups, most, lacking = NULL) {
  labels <- labels_at_stake(fit)
  n <- nrow(groups) + sum(as.double(length(labels)) - lengths(lacking$seen))
  lacking <- utils::head(lacking, most)
  empty <- Map(function(words, seen) {
    absent <- quote_label(fit$labels)[setdiff(labels, seen)]
    paste0(words, "label ", absent, " (has none)")
  }, lacking$words, lacking$seen)
  groups <- utils::head(groups, most)
  needs <- ifelse(is.na(groups$rows_needed), "",
                  paste(", needs", show_count(groups$rows_needed)))
  names <- c(unlist(empty, use.names = FALSE),
             sprintf("%s (has %s%s)", name_groups(fit, groups),
                     show_count(groups$n), needs))
  show_list(c(utils::head(names, most),
              if (n > most) paste(show_count(n - most), "more")), Inf)
}

# A new row's own miss can be enough to select a tiny group.
describe_small_groups <- function(fit, audit, most) {
  audit$rows_needed <- rep(cpp_rows_needed(fit$alpha), nrow(audit))
  small <- audit[audit$selectable & audit$n < audit$rows_needed, ]
  if (nrow(small) > 0) {
    no_threshold_sentences(
      fit, list_small(fit, small, most),
      if (all(small$always_protected)) "There" else "Where one is selected"
    )
  }
}

# Attributes that are protected together are calibrated in their joint cells.
describe_small_cells <- function(fit, audit) {
  if (!method_of(fit)$is_joint) {
    return(NULL)
  }
  id <- vctrs::vec_group_id(audit[c("stratum", "attribute_index")])
  is_joint <- 2 * rowsum(audit$n * audit$protected, id) > rowsum(audit$n, id)
  joint <- audit[!duplicated(id), ][is_joint[, 1], ]
  joint <- split(joint$attribute_index, joint$stratum)
  joint <- joint[lengths(joint) > 1]
  sizes <- in_core(unlist(Map(cpp_cell_sizes, list(fit), list(fit$tables),
                              as.integer(names(joint)), joint)))
  needed <- cpp_rows_needed(fit$alpha)
  small <- sizes[sizes < needed]
  if (length(small) > 0) {
    no_threshold_sentences(fit, paste0(
      show_count(length(small)), " of the ", show_count(length(sizes)),
      " combinations of protected attributes, which hold ",
      show_percent(share_of(sum(small), sum(stratum_sizes(fit)))),
      " of the rows (each needs ", show_count(needed), ")"
    ))
  }
}
