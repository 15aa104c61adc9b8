# The findings of an assessment in sentences, for the console and the report.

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
  task <- task_of(findings)
  is_shared <- all(findings$groups$alpha == findings$alpha)
  goal <- if (is_shared) show_target(task$counted(findings$alpha))
  paste(c(task$failure[1], goal, task$failure[2]), collapse = " ")
}

label_targets <- function(findings) {
  own <- findings$labels[findings$labels$attribute == "(all)", ]
  show_list(paste(show_target(1 - own$alpha), "for", own$label))
}

target_sentence <- function(findings) {
  if (!is.null(findings$label_alphas) && findings$groups$trials[1] > 0) {
    paste0("The target is ", label_targets(findings), ". A group's target is ",
           "their mean over its rows, unless `group_alpha` gives it its own.")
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
  n_real <- sum(groups$beyond_luck)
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
  lucky <- short_groups(findings, beyond_luck = FALSE)
  if (nrow(lucky) > 0) {
    paste0(
      "In these rows ", count_words(nrow(lucky), "group does", "groups do"),
      " miss the ", task_of(findings)$goal, ", but by no more than the luck ",
      "of one calibration sample could explain: ",
      show_list(paste0(lucky$words, " (", show_percent(lucky$rate), ")"), 3),
      "."
    )
  }
}

sampling_sentences <- function(sampling) {
  name_it <- function(what, name) {
    paste(c(what, if (!is.null(name)) c("in", show_text(name))), collapse = " ")
  }
  used <- c(
    if (sampling$is_design) {
      "the survey design"
    } else if (sampling$has_weights) {
      name_it("the weights", sampling$weights_name)
    },
    if (!is.null(sampling$cluster_name)) {
      name_it("the clusters", sampling$cluster_name)
    },
    if (sampling$is_censored) "weights that make up for censored rows"
  )
  c(
    if (length(used) > 0) {
      paste0("This audit uses ", show_list(used), ". Its intervals and tests ",
             "are therefore approximate.")
    },
    sampling$censoring_doubt,
    if (length(sampling$unused) > 0) {
      paste0("The fit was calibrated with ", show_list(sampling$unused),
             ", but this audit has none. If these rows were sampled in the ",
             "same way, see `weights` and `cluster` in ?assess_coverage.")
    }
  )
}

search_sentence <- function(findings) {
  search <- findings$search
  if (is.null(search)) {
    return(NULL)
  }
  is_luck <- !findings$groups$beyond_luck[findings$groups$is_hidden]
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
  task <- task_of(findings)
  if (!task$has_outcome) {
    overall <- findings$groups[1, ]
    return(if (overall$n > 0 && overall$n == overall$trials) {
      "Every row is taken for an inlier, so detection is not measured."
    })
  }
  c(
    label_sentence(findings),
    size_sentence(findings),
    share_sentence(findings, "empty", 0.05, paste(task$things, "are empty")),
    if (!task$has_labels) {
      share_sentence(findings, "infinite", 0, "intervals are infinite")
    }
  )
}

# With a rate for each label, the verdict has judged the labels already.
label_sentence <- function(findings) {
  if (!any(findings$labels$is_bad) || !is.null(findings$label_alphas)) {
    return(NULL)
  }
  bad <- bad_labels(findings)
  worst <- bad[1, ]
  paste0(
    "The label ", show_text(worst$label), " is badly covered",
    if (worst$attribute != "(all)") paste(" for", worst$words),
    ": it is in the sets of ",
    if (findings$sampling$has_weights || findings$sampling$is_censored) {
      paste(show_percent(worst$rate), "of the rows that have it, by weight.")
    } else {
      paste0(show_count(worst$n - worst$missed), " of the ",
             count_words(worst$n, "row"), " that have it (",
             show_percent(worst$rate), ").")
    },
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
      "The ", tolower(findings$cost_name), " differs widely. It is ",
      paste(size_words(pair$cost), "for", pair$words, collapse = ", and "),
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
      if (nrow(rows) > 1) paste(", and", shares[2], "for", rows$words[2]),
      "."
    )
  }
}
