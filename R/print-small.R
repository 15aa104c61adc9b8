# Names the groups that have too few calibration rows, and what that means.

# `counts` is from count_strata(), and `most` groups are named in each sentence.
describe_small <- function(fit, counts, most) {
  audit <- counts[counts$attribute_index > 0, ]
  if (method_of(fit)$has_budgets) {
    describe_small_budgets(fit, audit, most)
  } else {
    c(describe_small_groups(fit, audit, most), describe_small_cells(fit, audit))
  }
}

# A group of equalized() that can't afford a single miss keeps its promise, but
# only by an infinite threshold.
describe_small_budgets <- function(fit, audit, most) {
  min_size <- fit$budgets$min_size
  is_infinite <- audit$guaranteed == 1 & is.finite(audit$marginal_threshold)
  is_small <- audit$promised & audit$n + 1 < min_size & !is_infinite
  lacking <- groups_lacking_labels(fit, audit)
  has_no_budget <- guaranteed_with_no_rows(fit, lacking$alpha) == 1
  small <- list_small(fit, audit[is_small, ], lacking[!has_no_budget, ], most)
  infinite <- list_small(fit, audit[is_infinite, ], lacking[has_no_budget, ],
                         most)
  c(
    if (small != "") {
      paste0("The promise needs ", count_words(min_size - 1, "row"),
             " in a group, so it leaves out ", small, ".")
    },
    if (infinite != "") {
      paste0("There are too few rows for a finite threshold in ", infinite,
             ". There, ", unbounded_for(fit), ".")
    }
  )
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
  groups <- vctrs::vec_split(pairs$label, pairs[names(pairs) != "label"])
  groups <- vctrs::data_frame(groups$key, seen = groups$val)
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

# The first few of the audit's `groups` and of those `lacking` a label.
list_small <- function(fit, groups, lacking, most) {
  labels <- labels_at_stake(fit)
  n_empty <- sum(as.double(length(labels)) - lengths(lacking$seen))
  lacking <- utils::head(lacking, most)
  empty <- Map(function(words, seen) {
    absent <- quote_label(fit$labels)[setdiff(labels, seen)]
    paste0(words, "label ", absent, " (0 rows)")
  }, lacking$words, lacking$seen)
  list_groups(fit, groups, most, unlist(empty, use.names = FALSE), n_empty)
}

# A new row's own miss can be enough to select a tiny group.
describe_small_groups <- function(fit, audit, most) {
  needed <- cpp_rows_needed(fit$alpha)
  small <- audit[audit$selectable & audit$n < needed, ]
  if (nrow(small) == 0) {
    return(NULL)
  }
  paste0(
    "A finite threshold needs ", show_count(needed), " rows, which is more ",
    "than in ", list_groups(fit, small, most), ". ",
    if (all(small$always_protected)) {
      "There, "
    } else {
      "Where such a group is selected, "
    },
    unbounded_for(fit), "."
  )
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
    paste0(
      "A finite threshold needs ", show_count(needed), " rows, which is more ",
      "than in ", show_count(length(small)), " of the ",
      show_count(length(sizes)), " combinations of protected attributes. They ",
      "hold ", show_percent(share_of(sum(small), sum(stratum_sizes(fit)))),
      " of the rows. There, ", unbounded_for(fit), "."
    )
  }
}

unbounded_for <- function(fit) {
  if (fit$by_label) "the label is always kept" else task_of(fit)$unbounded
}
