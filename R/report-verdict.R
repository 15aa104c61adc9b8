# The top of the report: its verdict and its key figures.

verdict_section <- function(findings) {
  real <- short_groups(findings, beyond_luck = TRUE)
  cautions <- c(luck_sentence(findings), caution_sentences(findings),
                large_change_sentence(findings),
                small_groups_sentence(findings),
                sampling_sentences(findings$sampling))
  status <- if (findings$is_calibration || nrow(real) > 0) {
    "fail"
  } else if (any(findings$groups$short) || any(findings$labels$is_bad)) {
    "doubt"
  } else {
    "pass"
  }
  html(
    "section",
    html(
      "div", class = paste("verdict", status),
      html("h2", overlap_sentence(findings) %||% report_headline(findings)),
      html("p", verdict_sentence(findings), search_sentence(findings)),
      html_list(short_sentences(real, findings)),
      if (length(cautions) > 0) html("h3", "Bear in mind"),
      html_list(cautions)
    ),
    key_figures(findings),
    html("p", task_meanings[[findings$task]])
  )
}

report_headline <- function(findings) {
  groups <- findings$groups
  is_real <- groups$beyond_luck
  is_overall <- groups$attribute == "(all)"
  goal <- task_of(findings)$goal
  if (any(is_real & is_overall)) {
    paste("The", goal, "is missed overall")
  } else if (any(is_real & !groups$is_hidden)) {
    paste("The", goal, "is missed in some groups")
  } else if (any(is_real)) {
    paste("A search found groups that miss the", goal)
  } else if (any(groups$short)) {
    paste("The", goal, "is missed, perhaps by the luck of calibration")
  } else {
    paste0(
      if (findings$n_tested == 1) "The result does not clearly miss the " else
        "No group clearly misses the ",
      goal, if (any(findings$labels$is_bad)) ", but a label does"
    )
  }
}

short_sentences <- function(short, findings, most = 4) {
  shown <- utils::head(short, most)
  lines <- report_lines(findings)
  before <- lines$rate_before[match_groups(shown, lines)]
  before <- ifelse(is.na(before), "", paste("; before,", show_percent(before)))
  task <- task_of(findings)
  trials <- paste(show_count(shown$trials), task$trials)
  counted <- if (!is.null(weights_note(findings$sampling))) {
    paste("weighted", tolower(task$rate_name), "in", trials)
  } else if (task$has_outcome) {
    paste(show_count(shown$trials - shown$missed), "of", trials, "covered")
  } else {
    paste("false alarms for", show_count(shown$missed), "of", trials)
  }
  c(
    sprintf("%s: %s (%s%s).", shown$words, counted, show_percent(shown$rate),
            before),
    if (nrow(short) > most) {
      paste0("And ", show_count(nrow(short) - most), " more.")
    }
  )
}

small_groups_sentence <- function(findings) {
  groups <- named_groups(findings)
  n_small <- sum(groups$n_counted < few_rows)
  if (n_small > 0) {
    paste0(count_words(n_small, "group has", "groups have"), " fewer than ",
           few_rows, " test rows: too few to show any but a very large gap.")
  }
}

key_figures <- function(findings) {
  task <- task_of(findings)
  lines <- report_lines(findings)
  overall <- lines[1, ]
  lines <- lines[-1, ]
  allowed <- if (is.null(findings$label_alphas)) 0 else lines$alpha
  worst_by <- \(rate) lines[worst_group(rate - allowed, lines$n_counted), ]
  after <- worst_by(lines$miss_rate)
  before <- worst_by(lines$miss_rate_before)
  cost <- cost_measure(findings)
  html(
    "div", class = "figures",
    key_figure(paste0(task$rate_name, ", overall"), show_percent(overall$rate),
               overall_target_note(findings),
               before_words(overall$rate_before, show_percent)),
    if (!is.na(after$rate)) {
      key_figure(
        "Worst named group", show_percent(after$rate), after$words,
        if (after$alpha != overall$alpha) {
          target_note(signif(after$alpha, 3), task)
        },
        if (!is.na(before$rate_before)) {
          paste0("Worst before: ", show_percent(before$rate_before), " (",
                 before$words, ")")
        }
      )
    },
    if (!is.na(overall$cost)) {
      key_figure(cost$name, cost$show(overall$cost), "All rows",
                 before_words(overall$cost_before, cost$show))
    }
  )
}

before_words <- function(value, show) {
  if (!is.na(value)) paste("Before:", show(value))
}

key_figure <- function(name, value, ...) {
  html("div", html("p", name), html("p", class = "value", value),
       lapply(c(...), html, .tag = "p", class = "note"))
}

target_note <- function(alpha, task) {
  paste(capitalise(task$goal), show_target(task$counted(alpha)))
}

overall_target_note <- function(findings) {
  if (is.null(findings$label_alphas)) {
    return(target_note(findings$alpha, task_of(findings)))
  }
  paste("Target", label_targets(findings))
}
