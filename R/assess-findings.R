# Tests one source's groups, and picks out what its verdict must mention.

# The findings are all that the table, the verdict and the report read. With
# `before`, another fit, they also have its figures for the same groups.
gather_findings <- function(observer, source, options, before = NULL) {
  named <- tally_named(observer, source, options$by_label)
  search <- if (!is.null(options$watch) || options$depth > 1) {
    search_groups(observer, options$depth, source, options$by_label)
  }
  tested <- test_groups(named$groups, search)
  groups <- with_rates(tested$groups, source$task)
  groups$beyond_luck <- beyond_luck(groups, source, observer, tested$n_tested)
  groups$evidence <- shortfall_rank(groups)
  groups[c("family", "key")] <- NULL
  findings <- list(
    task = source$task, alpha = source$alpha, units = source$units$name,
    label_alphas = source[["label_alphas"]],
    cost_name = cost_name(source), groups = groups,
    labels = judge_labels(named$labels), n_tested = tested$n_tested,
    search = search$about,
    sampling = sampling_record(observer$sampling, source),
    is_calibration = observer$is_calibration(named$groups)
  )
  if (!is.null(before)) {
    named <- tally_named(observer$under(before), source, options$by_label)
    findings$before <- with_rates(named$groups, source$task)
    findings$before$evidence <- shortfall_rank(named$groups)
    findings$labels_before <- judge_labels(named$labels)
  }
  findings
}

cost_name <- function(source) {
  if (!is_given(source) && is_one_sided(source$score)) {
    "Mean distance to the bound"
  } else {
    task_of(source)$cost_name
  }
}

# Adds the test of each named group, and the searched groups that fail it.
test_groups <- function(groups, search) {
  p <- shortfall_test(groups)
  n_tested <- sum(!is.na(p), search$about$n_groups)
  p <- adjust_for_tests(c(p, search$p), n_tested)
  is_hidden <- seq_along(p) > nrow(groups)
  is_short <- is_significant(p)
  if (any(is_short & is_hidden)) {
    groups <- vctrs::vec_rbind(groups, search$tally(which(is_short[is_hidden])))
  }
  kept <- is_short | !is_hidden
  groups[c("p_adjusted", "short", "is_hidden")] <-
    list(p[kept], is_short[kept], is_hidden[kept])
  # A search for `.label` can find what a rate for each label has listed.
  is_repeat <- duplicated(groups[c("attribute", "group")])
  list(groups = groups[!(is_repeat & groups$is_hidden), ], n_tested = n_tested)
}

judge_labels <- function(labels) {
  if (!is.null(labels)) {
    labels <- with_rates(labels, "labels", interval = FALSE)
    labels$is_bad <- is_badly_covered(labels)
    labels
  }
}

# The badly covered labels, those whose coverage is surely lowest first.
bad_labels <- function(findings) {
  bad <- with_rates(findings$labels[findings$labels$is_bad, ], "labels")
  bad[order(bad$conf_high), ]
}

# The short groups that are, or are not, beyond luck: strongest evidence first.
short_groups <- function(findings, beyond_luck) {
  groups <- findings$groups
  groups <- groups[groups$short & groups$beyond_luck == beyond_luck, ]
  groups[order(groups$evidence), ]
}

# The named groups, without the row for everyone.
named_groups <- function(findings) {
  groups <- findings$groups[-1, ]
  groups[!groups$is_hidden, ]
}

# The rest of these describe, and do not test, so they leave small groups out.
described_groups <- function(findings) {
  groups <- named_groups(findings)
  groups[groups$n_counted >= few_rows & groups$attribute != "(label)", ]
}

# The two groups of one attribute whose sizes differ most, if by half or more.
widest_size_gap <- function(findings) {
  groups <- described_groups(findings)
  groups <- groups[is.finite(groups$cost) & groups$cost > 0, ]
  if (nrow(groups) == 0) {
    return(NULL)
  }
  ratio <- groups$cost / stats::ave(groups$cost, groups$attribute, FUN = min)
  if (max(ratio) >= 1.5) {
    peers <- groups[groups$attribute == groups$attribute[which.max(ratio)], ]
    peers[c(which.max(peers$cost), which.min(peers$cost)), ]
  }
}

# The row for everyone, and the group in which the share `column` is highest if
# that is above everyone's; or NULL if neither reaches `least`.
notable_share <- function(findings, column, least) {
  overall <- findings$groups[1, ]
  groups <- described_groups(findings)
  groups <- groups[which(groups[[column]] > overall[[column]]), ]
  rows <- vctrs::vec_rbind(overall, groups[which.max(groups[[column]]), ])
  if (any(rows[[column]] >= least & rows[[column]] > 0, na.rm = TRUE)) rows
}
