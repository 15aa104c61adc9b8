verdict_section <- function(findings, words) {
  short <- short_groups(findings)
  real <- short[!short$is_luck, ]
  cautions <- c(luck_sentence(findings), caution_sentences(findings),
                small_groups_sentence(findings))
  status <- if (findings$is_calibration || nrow(real) > 0) {
    "fail"
  } else if (nrow(short) > 0 || any(findings$labels$is_bad)) {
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
    key_figures(findings, words),
    html("p", words$meaning)
  )
}

report_headline <- function(findings) {
  groups <- findings$groups
  is_real <- groups$short & !groups$is_luck
  is_overall <- groups$attribute == "(all)"
  goal <- if (findings$task == "outliers") "limit" else "target"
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
      if (findings$n_tested == 1) "No clear miss of the " else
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
  counted <- if (findings$task == "outliers") {
    sprintf("false alarms for %s of %s inliers", show_count(shown$missed),
            show_count(shown$trials))
  } else {
    sprintf("%s of %s rows covered", show_count(shown$trials - shown$missed),
            show_count(shown$trials))
  }
  c(
    sprintf("%s: %s (%s%s).", assessed_words(shown), counted,
            show_percent(group_rates(shown)), before),
    if (nrow(short) > most) {
      paste0("And ", show_count(nrow(short) - most), " more.")
    }
  )
}

small_groups_sentence <- function(findings) {
  groups <- findings$groups[!findings$groups$is_hidden, ][-1, ]
  n_small <- sum(groups$trials < few_rows)
  if (n_small > 0) {
    paste0(count_words(n_small, "group has", "groups have"), " fewer than ",
           few_rows, " test rows: too few to show any but a very large gap.")
  }
}

key_figures <- function(findings, words) {
  lines <- report_lines(findings)
  overall <- lines[1, ]
  large <- lines[-1, ][lines$trials[-1] >= few_rows, ]
  worst <- function(rate) {
    if (findings$task == "outliers") which.max(rate) else which.min(rate)
  }
  after <- large[worst(large$rate), ]
  before <- large[worst(large$rate_before), ]
  target <- target_rate(findings$alpha, findings$task)
  cost <- cost_measure(findings, words)
  html(
    "div", class = "figures",
    key_figure(paste0(words$rate, ", overall"), show_percent(overall$rate),
               paste(words$target, show_target(target)),
               before_words(overall$rate_before, show_percent)),
    if (nrow(after) > 0) {
      key_figure(
        "Worst named group", show_percent(after$rate), assessed_words(after),
        if (nrow(before) > 0) {
          paste0("Before: ", show_percent(before$rate_before), " (",
                 assessed_words(before), ")")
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

target_rate <- function(alpha, task) {
  if (task == "outliers") alpha else 1 - alpha
}
