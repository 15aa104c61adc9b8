# Prints what monitor_coverage() saw: the last period, and then a verdict.

#' @export
print.afcp_monitor <- function(x, ..., n = NULL) {
  findings <- findings_of(x)
  if (is.null(findings) || !is.null(n)) {
    print(tibble::as_tibble(x), ..., n = n)
  } else {
    last <- length(findings$periods$values)
    writeLines(wrap_text(paste0(
      "The last of ", count_words(last, "period"), ". For all ",
      count_words(nrow(x), "row"), ", use as_tibble()."
    )))
    is_main <- seq_along(x) <= match("target", names(x), ncol(x))
    table <- tibble::as_tibble(x)[findings$groups$period == last, is_main]
    print(table[order(!table$alarm), ], ..., n = max(20, sum(table$alarm)))
  }
  if (!is.null(findings)) {
    writeLines(c("", monitor_verdict(findings)))
  }
  invisible(x)
}

monitor_verdict <- function(findings) {
  alarms <- findings$alarms
  wrap <- function(...) unlist(lapply(c(...), wrap_text))
  failure <- paste(failure_words(findings), "by more than chance explains.")
  notes <- wrap(
    overlap_sentence(findings), sampling_sentences(findings$sampling),
    if (length(findings$not_followed) > 0) {
      paste0("The fit's groups of ", show_list(findings$not_followed, 6),
             " are not monitored here. To monitor them, name them in ",
             "`sensitive`, with any others that you want.")
    },
    paste0("Evidence of ", number_text(signif(1 / findings$false_alarm, 3)),
           " raises an alarm, which stays raised. If nothing drifts, the ",
           "chance of any alarm, ever, is about ",
           show_target(findings$false_alarm), " at most.")
  )
  if (is.null(alarms)) {
    return(c(notes, wrap(paste("No alarm: no group has been", failure))))
  }
  c(
    notes,
    wrap(paste("Alarm:", count_words(nrow(alarms), "group has", "groups have"),
               "been", failure)),
    alarm_table(utils::head(alarms, most_in_verdict), findings),
    if (nrow(alarms) > most_in_verdict) {
      paste("  and", show_count(nrow(alarms) - most_in_verdict), "more.")
    },
    wrap(paste(
      "The rates are from the likeliest start until the alarm, and after it.",
      "Look for a fault in the data first. If the change is real, calibrate on",
      "newer rows, with update(fit, data = recent), and monitor that fit on",
      "the rows that follow."
    ))
  )
}

alarm_table <- function(alarms, findings) {
  task <- task_of(findings)
  when <- function(period) {
    format(findings$periods$values[period], trim = TRUE, justify = "none",
           scientific = FALSE)
  }
  columns <- list(
    alarms$words, when(alarms$start), when(alarms$period),
    show_percent(alarms$rate),
    ifelse(is.na(alarms$rate_after), "", show_percent(alarms$rate_after)),
    if (any(findings$groups$alpha != findings$alpha)) {
      show_target(task$counted(alarms$alpha))
    }
  )
  names(columns) <- c("group", "since", "alarm", task$rate_column, "after",
                      task$goal)
  rlang::exec(text_table, !!!columns, .right = 2:6)
}
