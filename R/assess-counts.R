# An assessment is made in two steps: rows are counted by group, here or in a
# database, and the counts are turned into figures and tests.
#
# Counts have `attribute`, `group` and `n`, and then sums over the group's rows:
# `covered`, `size`, `singleton` and `empty`. Intervals add `infinite` and,
# where it can be had, `median_size`. Outliers have `n_outliers`, `false_alarms`
# and `found` instead. `words` may name the group as a sentence would.

count_named <- function(rows, codings, by_label) {
  vctrs::vec_rbind(
    count_rows_by(rows, codings[[1]], keep_empty = TRUE),
    !!!lapply(codings[-1], count_rows_by, rows = rows),
    if (by_label) count_rows_by(rows, label_coding(rows))
  )
}

# A row for each group of the `coding` that has any of the `rows`.
count_rows_by <- function(rows, coding, keep_empty = FALSE) {
  codes <- coding$codes
  groups <- coding$groups
  count <- function(is_counted) tabulate(codes[is_counted], length(groups))
  n <- tabulate(codes, length(groups))
  sums <- if (rows$task == "outliers") {
    list(n_outliers = count(rows$is_outlier), false_alarms = count(rows$missed),
         found = count(rows$called & rows$is_outlier))
  } else {
    by_group <- structure(as.integer(codes), class = "factor",
                          levels = as.character(seq_along(groups)))
    sizes <- unname(split(as.double(rows$size), by_group))
    c(
      list(covered = n - count(rows$missed), size = vapply(sizes, sum, 0),
           singleton = count(rows$singleton), empty = count(rows$empty)),
      if (rows$task == "intervals") {
        list(infinite = count(rows$size == Inf),
             median_size = vapply(sizes, stats::median, 0))
      }
    )
  }
  counts <- vctrs::new_data_frame(c(
    list(attribute = rep(coding$name, length(n)), group = groups,
         words = coding$words, n = n),
    sums
  ))
  vctrs::vec_slice(counts, n > 0 | keep_empty)
}

# How many rows of each label, in each group, were covered. Only the pairs that
# occur are counted, as labels times groups can be far more than the rows.
count_labels <- function(rows, codings) {
  plain <- Filter(function(coding) {
    !".label" %in% attribute_columns(coding$attribute)
  }, codings)
  vctrs::vec_rbind(!!!lapply(plain, count_labels_by, rows = rows))
}

count_labels_by <- function(rows, coding) {
  codes <- coding$codes
  pair <- vctrs::vec_group_id((codes - 1) * length(rows$labels) + rows$label)
  first <- vctrs::vec_unique_loc(as.integer(pair))
  counts <- vctrs::data_frame(
    attribute = coding$name, group = coding$groups[codes[first]],
    words = coding$words[codes[first]], label = rows$labels[rows$label[first]],
    n = tabulate(pair, length(first)),
    covered = tabulate(pair[!rows$missed], length(first))
  )
  vctrs::vec_slice(counts, order(codes[first], rows$label[first]))
}

# The rows that a promise is about, and those for which it failed.
trials_and_misses <- function(counts) {
  if (is.null(counts[["covered"]])) {
    list(trials = counts$n - counts$n_outliers, missed = counts$false_alarms)
  } else {
    list(trials = counts$n, missed = counts$n - counts$covered)
  }
}

# The columns of an assessment that describe a group, without its test.
count_figures <- function(counts) {
  n <- counts$n
  figures <- if (is.null(counts[["covered"]])) {
    n_inliers <- n - counts$n_outliers
    c(
      list(fpr = share_of(counts$false_alarms, n_inliers)),
      binomial_interval(counts$false_alarms, n_inliers),
      list(tpr = share_of(counts$found, counts$n_outliers),
           n_inliers = n_inliers, n_outliers = counts$n_outliers)
    )
  } else {
    c(
      list(coverage = share_of(counts$covered, n)),
      binomial_interval(counts$covered, n),
      lapply(counts[c("size", "singleton", "empty")], share_of, n)
    )
  }
  vctrs::new_data_frame(c(counts[c("attribute", "group", "n")], figures))
}

# One source's table, from its `tally`: the counts of its named `groups`, and
# any `search` for others, as search_groups() gives it.
test_tally <- function(tally, source) {
  counts <- tally$groups
  tried <- trials_and_misses(counts)
  alpha <- target_alphas(source, counts)
  p <- c(binomial_shortfall(tried$missed, tried$trials, alpha), tally$search$p)
  adjusted <- stats::p.adjust(p, "holm")
  is_named <- seq_along(p) <= nrow(counts)
  is_short <- !is.na(adjusted) & adjusted < 0.05
  if (any(is_short[!is_named])) {
    counts <- vctrs::vec_rbind(counts,
                               tally$search$count(which(is_short[!is_named])))
  }
  kept <- is_named | is_short

  table <- count_figures(counts)
  table$p_adjusted <- adjusted[kept]
  table$short <- is_short[kept]
  if (source$task == "intervals") {
    table$infinite <- share_of(counts$infinite, counts$n)
    table$median_size <- counts[["median_size"]] %||% NA_real_
  }
  list(table = table, counts = counts, is_hidden = !is_named[kept],
       n_tested = sum(!is.na(p)))
}

# The miss rate that each group of `counts` is held to.
target_alphas <- function(source, counts) {
  alpha <- rep(source$alpha, nrow(counts))
  rates <- source[["budgets"]]$group_alphas
  for (i in which(lengths(rates) > 0)) {
    attribute <- source$attributes[[i]]
    names <- c(attribute_names(list(attribute)),
               if (is_label_attribute(attribute)) c("(label)", ".label"))
    own <- rates[[i]][match(counts$group, group_names(attribute))]
    has_own <- counts$attribute %in% names & !is.na(own)
    alpha[has_own] <- own[has_own]
  }
  alpha
}

# `sources` are fits or given sets, named if they are to be stacked. Each has a
# tally: a list of the counts of its `groups`, the row for everyone first, and
# optionally of their `labels` and a `search`.
new_assessment <- function(tallies, sources) {
  sources <- lapply(sources, unclass)
  tested <- Map(test_tally, tallies, sources)
  tables <- stats::setNames(lapply(tested, `[[`, "table"), names(sources))
  table <- vctrs::vec_rbind(!!!tables,
                            .names_to = if (!is.null(names(sources))) "method")
  tibble::new_tibble(
    table, nrow = nrow(table), class = "afcp_assessment",
    alpha = unique(vapply(sources, `[[`, 0, "alpha")),
    task = sources[[1]]$task,
    methods = vapply(sources, source_key, ""),
    findings = Map(gather_findings, sources, tallies, tested),
    fingerprint = table_fingerprint(table)
  )
}

source_key <- function(source) {
  if (is_given(source)) "given" else method_key(source)
}

# Findings are about a whole table, and attributes outlive changes to its rows.
table_fingerprint <- function(table) {
  columns <- intersect(c("method", "attribute", "group", "n", "p_adjusted"),
                       names(table))
  lapply(columns, function(name) table[[name]])
}
