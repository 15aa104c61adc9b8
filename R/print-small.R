# The groups of equalized() that have too few rows. One that can't afford a
# single miss keeps its promise, but only by an infinite threshold.
describe_small_budgets <- function(fit, audit) {
  min_size <- fit$budgets$min_size
  is_infinite <- audit$guaranteed == 1 & is.finite(audit$marginal_threshold)
  is_small <- audit$promised & audit$n + 1 < min_size & !is_infinite
  lacking <- groups_lacking_labels(fit, audit)
  has_no_budget <- guaranteed_with_no_rows(fit, lacking$alpha) == 1
  small <- list_small(fit, audit[is_small, ], lacking[!has_no_budget, ])
  infinite <- list_small(fit, audit[is_infinite, ], lacking[has_no_budget, ])
  c(
    if (small != "") {
      paste0("Too small for the full promise, which needs ",
             count_words(min_size - 1, "row"), ": ", small, ".")
    },
    if (infinite != "") {
      paste0("Too small for a finite threshold: ", infinite, ". There, ",
             unbounded_for(fit), ".")
    }
  )
}

# The promised groups that have no calibration row of some label. Each has the
# `words` that come before a label's name, and the labels that it has `seen`:
# the others can be far more than the rows.
groups_lacking_labels <- function(fit, audit) {
  audit <- audit[audit$promised, ]
  pairs <- if (fit$by_label) {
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
list_small <- function(fit, groups, lacking, most = 3) {
  labels <- labels_at_stake(fit)
  n <- nrow(groups) + sum(as.double(length(labels)) - lengths(lacking$seen))
  lacking <- utils::head(lacking, most)
  empty <- Map(function(words, seen) {
    absent <- quote_label(fit$labels)[setdiff(labels, seen)]
    paste0(words, "label ", absent, " (0 rows)")
  }, lacking$words, lacking$seen)
  names <- c(unlist(empty, use.names = FALSE),
             if (nrow(groups) > 0) name_with_sizes(fit, groups))
  show_list(c(utils::head(names, most),
              if (n > most) paste(show_count(n - most), "more")), most + 1)
}
