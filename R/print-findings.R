# The findings of an assessment in sentences, for the console and the report.

# Counts from a database have no `words`.
assessed_words <- function(groups) {
  if (!is.null(groups[["words"]])) {
    return(groups$words)
  }
  name <- sub("^\\(label\\)$", "label", groups$attribute)
  replace(paste(name, show_group(groups$group)), name == "(all)", "everyone")
}

# Coverage, or for outliers the false-positive rate.
group_rates <- function(groups) {
  groups[["coverage"]] %||% groups$fpr
}

size_words <- function(size) {
  digits <- pmax(0, 2 - floor(log10(pmax(size, 1e-8))))
  digits[which(size >= 0.5 & size < 1)] <- 2
  digits[!is.finite(size) | size == 0] <- 0
  text <- prettyNum(sprintf("%.*f", digits, size), big.mark = ",",
                    decimal.mark = ".", preserve.width = "none")
  replace(text, size == Inf, "infinite")
}

# What it is to fail, as in "2 groups are ...".
failure_words <- function(findings) {
  is_shared <- all(findings$groups$alpha == findings$alpha)
  if (findings$task == "outliers") {
    limit <- if (is_shared) show_target(findings$alpha)
    paste(c("above the", limit, "limit on false alarms"), collapse = " ")
  } else {
    target <- if (is_shared) show_target(1 - findings$alpha)
    paste(c("short of the", target, "target"), collapse = " ")
  }
}

overlap_sentence <- function(findings) {
  if (findings$is_calibration) {
    "These seem to be calibration rows, so the figures flatter the fit."
  }
}

verdict_sentence <- function(findings) {
  groups <- findings$groups
  if (groups$trials[1] == 0) {
    return("There are no rows to judge by.")
  }
  n_real <- sum(groups$short & !groups$is_luck)
  failure <- failure_words(findings)
  if (findings$n_tested == 1) {
    return(paste0("Overall, the result is ", if (n_real == 0) "not ", failure,
                  " by more than chance explains. No group was checked."))
  }
  subject <- if (n_real == 0) {
    "No group is"
  } else {
    count_words(n_real, "group is", "groups are")
  }
  paste(subject, failure, "by more than chance explains.")
}

luck_sentence <- function(findings) {
  short <- short_groups(findings)
  lucky <- short[short$is_luck, ]
  if (nrow(lucky) > 0) {
    paste0(
      "Chance includes the luck of one calibration sample, which could ",
      "explain why these are ", failure_words(findings), ": ",
      show_list(paste0(assessed_words(lucky), " (",
                       show_percent(group_rates(lucky)), ")"), 3),
      "."
    )
  }
}

search_sentence <- function(findings) {
  search <- findings$search
  if (is.null(search)) {
    return(NULL)
  }
  is_luck <- findings$groups$is_luck[findings$groups$is_hidden]
  paste0(
    "A search tried ", count_words(search$n_groups, "further group"),
    " and found ",
    if (length(is_luck) == 0) "no gap" else count_words(length(is_luck), "gap"),
    if (any(is_luck)) {
      paste(", of which", show_count(sum(is_luck)), "may be luck")
    },
    ".",
    if (length(search$left_out) > 0) {
      paste0(" It left out ", left_out_words(search$left_out), ".")
    }
  )
}

left_out_words <- function(reasons) {
  show_list(paste0(names(reasons), " (", reasons, ")"))
}

# What coverage by group does not show.
caution_sentences <- function(findings) {
  if (findings$task == "outliers") {
    overall <- findings$groups[1, ]
    return(if (overall$n > 0 && overall$n_outliers == 0) {
      "Every row is taken for an inlier, so detection is not measured."
    })
  }
  things <- if (findings$task == "labels") "sets" else "intervals"
  c(
    label_sentence(findings),
    size_sentence(findings),
    share_sentence(findings, "empty", 0.05, paste(things, "are empty")),
    if (findings$task == "intervals") {
      share_sentence(findings, "infinite", 0, "intervals are infinite")
    }
  )
}

label_sentence <- function(findings) {
  if (!any(findings$labels$is_bad)) {
    return(NULL)
  }
  bad <- bad_labels(findings)
  worst <- bad[1, ]
  paste0(
    "The label ", show_text(worst$label), " is badly covered",
    if (worst$attribute != "(all)") paste(" for", assessed_words(worst)),
    ": it is in the sets of ", show_count(worst$covered), " of the ",
    count_words(worst$n, "row"), " that have it (",
    show_percent(worst$covered / worst$n), ").",
    if (nrow(bad) > 1) {
      paste0(" The same goes for ", count_words(nrow(bad) - 1, "other pair"),
             " of label and group.")
    }
  )
}

size_sentence <- function(findings) {
  pair <- widest_size_gap(findings)
  if (!is.null(pair)) {
    paste0(
      if (findings$task == "labels") "Set sizes" else "Widths",
      " differ widely: the mean is ",
      paste(size_words(pair$size), "for", assessed_words(pair),
            collapse = ", and "),
      "."
    )
  }
}

share_sentence <- function(findings, column, least, what) {
  rows <- notable_share(findings, column, least)
  if (!is.null(rows)) {
    shares <- show_percent(rows[[column]])
    paste0(
      shares[1], " of ", what,
      if (nrow(rows) > 1) paste(", and", shares[2], "for",
                                assessed_words(rows[2, ])),
      "."
    )
  }
}
