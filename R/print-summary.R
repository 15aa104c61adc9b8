# The long form of a printed fit: every group, and what its rows can detect.

#' @rdname tidy.afcp_fit
#' @export
summary.afcp_fit <- function(object, ...) {
  check_no_dots(...)
  fit <- check_fit(object, "object")
  counts <- count_strata(fit)
  structure(
    list(description = describe_fit(fit, counts, most = 50),
         groups = tidy.afcp_fit(object, by_label = fit$by_label),
         verdict = c(fit_notes(fit, counts, is_brief = FALSE),
                     describe_power(fit, counts))),
    class = "afcp_summary"
  )
}

# A summary that an earlier release saved lacks the later columns.
#' @export
print.afcp_summary <- function(x, ...) {
  writeLines(c(
    x$description, summary_table(x$groups), "", x$verdict, "",
    wrap_text("To check on other rows: assess_coverage(fit, test).")
  ))
  invisible(x)
}

# Of very many groups, those with the strongest sign of a shortfall.
summary_table <- function(groups, most = 60) {
  if (nrow(groups) == 0) {
    return(NULL)
  }
  n_more <- nrow(groups) - most
  groups <- groups[rank(groups$p_value, ties.method = "first") <= most, ]
  status <- group_status(groups, !is.null(groups[["promised"]]), otherwise = "")
  after <- groups[["coverage_after"]]
  sizes <- groups[["size_after"]]
  has_sizes <- !all(is.na(sizes))
  lines <- text_table(
    attribute = groups$attribute,
    group = show_group(groups$group),
    label = groups[["label"]],
    n = show_count(groups$n),
    before = paste0(ifelse(groups$flagged, "*", ""),
                    show_percent(groups$coverage)),
    "95% CI" = sprintf("%.0f-%.0f%%", 100 * groups$conf_low,
                       100 * groups$conf_high),
    after = if (!is.null(after)) show_percent(after),
    size = if (has_sizes) show_sizes(sizes, has_labels = FALSE),
    status = status,
    .right = 3:(5 + has_sizes + !is.null(after)) + !is.null(groups[["label"]])
  )
  c("",
    wrap_text(paste0("Coverage before (one threshold) and after this fit",
                     if (has_sizes) ", and the mean size after", ":")),
    lines,
    if (n_more > 0) paste("  and", show_count(n_more), "more; see tidy(fit)."),
    if (any(groups$flagged)) "  * flagged: under-covered before this fit.")
}

# The gap that the smallest group would be flagged for, four times in five.
describe_power <- function(fit, counts) {
  groups <- counts[counts$attribute_index > 0 & !counts$watched, ]
  if (nrow(groups) == 0) {
    return(NULL)
  }
  smallest <- groups[which.min(groups$n_effective), ]
  n_tested <- sum(groups$stratum == smallest$stratum &
                    groups$attribute_index == smallest$attribute_index)
  rate <- detectable_miss_rate(smallest$n_effective, smallest$alpha,
                               flag_level(fit), n_tested)
  task <- task_of(fit)
  wrap_text(paste0(
    "The smallest group has ",
    count_words(round(smallest$n_effective), sub("s$", "", row_unit(fit))),
    ". That is ",
    if (rate < 0.75) {
      paste0("enough to detect ", tolower(task$rate_name),
             if (task$has_outcome) " below" else " above", " about ",
             show_target(task$counted(signif(rate, 2))),
             ", but not a smaller gap.")
    } else {
      "too few to detect even a large gap."
    }
  ))
}
