# A fit's audit of each true label, overall and in the groups that it protects.

# A table of groups with a `label` column, and whether that label `is_bad`ly
# covered there under the fit. `counts` is from count_strata(). NULL where each
# label has its own promise, or the fit has not kept its rows' labels.
audit_labels <- function(fit, counts) {
  rows <- if (task_of(fit)$has_labels && !fit$by_label) calibration_rows(fit)
  if (is.null(rows$label)) {
    return(NULL)
  }
  if (!all(rows$label %in% seq_along(fit$labels))) {
    abort_damaged("x")
  }
  rows <- c(rows, core_report(fit)$rows)
  plain <- which(!vapply(fit$attributes, reads_label, NA))
  groups <- counts[counts$attribute_index == 0 |
                     (counts$attribute_index %in% plain & counts$protected &
                        !counts$watched), ]
  labels <- with_change(vctrs::vec_rbind(
    !!!lapply(split(groups, groups$attribute_index), tally_labels, rows),
    .name_spec = rlang::zap()
  ))
  # Within a group, a label is held to the looser of their two targets.
  labels$alpha <- pmax(labels$alpha, alphas_of_labels(fit)[labels$label])
  after <- labels
  after[c("missed_weight", "miss_rate")] <-
    labels[c("missed_after_weight", "miss_rate_after")]
  labels$is_bad <- is_badly_covered(after)
  labels
}

# Each label within some `groups` of one attribute. The calibration `rows` are
# counted by their misses after the fit, on which the effective sizes depend.
tally_labels <- function(groups, rows) {
  index <- groups$attribute_index[1]
  code <- if (index > 0) rows$codes[, index] else rep(1L, length(rows$label))
  sampling <- list(weights = rows$weight, cluster = rows$cluster,
                   is_weighted = !is.null(rows$weight),
                   is_clustered = !is.null(rows$cluster))
  cells <- merge_rows(list(missed = rows$missed_after, label = rows$label,
                           cost = rows$missed), list(code), sampling)
  place <- match(code[cells$rows$first], groups$code)
  id <- vctrs::vec_group_id(cbind(place, cells$label))
  first <- which(!duplicated(id))
  tally <- tally_groups(cells, list(codes = as.vector(id), groups = first))
  labels <- vctrs::data_frame(
    groups[place[first], c("attribute_index", "key", "stratum", "alpha")],
    label = cells$label[first],
    tally[names(tally) %in% c("n", "weight", "n_effective", "n_in_test")],
    missed_weight = tally$cost_total, missed_after_weight = tally$missed_weight
  )
  labels[!is.na(place[first]), ]
}

# Each label's miss rate from `group_alpha`, or 0 if it has none there.
alphas_of_labels <- function(fit) {
  alphas <- double(length(fit$labels))
  for (i in which(lengths(fit$budgets$group_alphas) > 0)) {
    attribute <- fit$attributes[[i]]
    if (is_label_attribute(attribute)) {
      at <- match(attribute$variables[[1]]$levels, fit$labels)
      alphas[at] <- pmax(0, fit$budgets$group_alphas[[i]], na.rm = TRUE)
    }
  }
  alphas
}
