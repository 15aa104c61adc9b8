# Turns findings into the tibble that users get, and reads such a tibble back.

# `sources` are fits or given sets, with names if there are several.
new_assessment <- function(findings, sources) {
  tables <- stats::setNames(lapply(findings, assessment_columns),
                            names(sources))
  table <- vctrs::vec_rbind(!!!tables,
                            .names_to = if (!is.null(names(sources))) "method")
  tibble::new_tibble(
    table, nrow = nrow(table), class = "afcp_assessment",
    alpha = unique(vapply(sources, `[[`, 0, "alpha")),
    task = sources[[1]]$task,
    methods = vapply(sources, source_key, ""),
    findings = findings, findings_for = table_fingerprint(table)
  )
}

assessment_columns <- function(findings) {
  groups <- findings$groups
  tests <- c("p_adjusted", "short", "infinite", "median_size", "beyond_luck",
             "n_effective")
  vctrs::data_frame(figure_columns(groups, findings$task),
                    groups[intersect(tests, names(groups))])
}

# The figures of a table of groups with rates, under the names of the task.
figure_columns <- function(groups, task) {
  task <- task_of(task)
  table <- groups[c("attribute", "group")]
  table$n <- as_counts(groups$n)
  table[c(task$rate_column, "conf_low", "conf_high", task$cost_column)] <-
    groups[c("rate", "conf_low", "conf_high", "cost")]
  if (task$has_outcome) {
    table[c("singleton", "empty")] <- groups[c("singleton", "empty")]
  } else {
    table$n_inliers <- as_counts(groups$trials)
    table$n_outliers <- as_counts(groups$n - groups$trials)
  }
  table
}

# A database can have more rows than an integer holds.
as_counts <- function(n) {
  if (all(n <= .Machine$integer.max)) as.integer(n) else n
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

# An assessment's findings, or NULL if its rows have changed since.
findings_of <- function(x) {
  if (identical(table_fingerprint(x), attr(x, "findings_for"))) {
    attr(x, "findings")
  }
}

# The rows of an assessment as a table of groups. Users filter and rename them,
# so the figures come from the columns, and only what those lack from the
# findings, where a row is still known there.
as_groups <- function(x) {
  task <- task_of(attr(x, "task"))
  groups <- vctrs::data_frame(
    attribute = x$attribute, group = x$group, n = x$n,
    trials = x[["n_inliers"]] %||% x$n, rate = x[[task$rate_column]],
    conf_low = x$conf_low, conf_high = x$conf_high,
    cost = x[[task$cost_column]], short = x[["short"]] %||% FALSE,
    beyond_luck = x[["beyond_luck"]] %||% x[["short"]] %||% FALSE
  )
  groups$n_effective <- x[["n_effective"]] %||% as.double(groups$trials)
  known <- known_groups(x)
  or_else <- function(name, other) {
    vctrs::vec_assign(other, !is.na(known$n), known[[name]][!is.na(known$n)])
  }
  groups$is_hidden <- or_else("is_hidden", logical(nrow(x)))
  groups$alpha <- or_else("alpha", rep(min(attr(x, "alpha")), nrow(x)))
  groups$weight <- or_else("weight", as.double(groups$trials))
  groups$n_counted <- or_else("n_counted", as.double(groups$trials))
  groups$cost_weight <- or_else("cost_weight",
                                as.double(x[["n_outliers"]] %||% x$n))
  groups$miss_rate <- task$counted(groups$rate)
  with_totals(groups)
}

known_groups <- function(x) {
  columns <- c("attribute", "group", "n", "is_hidden", "alpha", "weight",
               "cost_weight", "n_counted")
  findings <- if (!is.null(attr(x, "findings_for"))) attr(x, "findings")
  if (is.null(findings)) {
    return(list(n = rep(NA, nrow(x))))
  }
  known <- vctrs::vec_rbind(!!!lapply(findings, \(one) one$groups[columns]),
                            .names_to = if (!is.null(names(findings))) "method")
  keys <- intersect(c("method", "attribute", "group"), names(known))
  given <- lapply(unclass(x)[keys], as.character)
  known[vctrs::vec_match(vctrs::new_data_frame(given), known[keys]), ]
}
