# The report's tables of groups. Each group is a line: its rate and its cost,
# before and after.

report_lines <- function(findings, is_hidden = FALSE) {
  at <- which(findings$groups$is_hidden == is_hidden)
  lines <- count_lines(findings, at)
  lines[c("short", "is_luck", "alpha")] <-
    findings$groups[at, c("short", "is_luck", "alpha")]
  lines$words <- assessed_words(findings$groups[at, ])
  lines$at <- at
  lines
}

# `pool` turns the counts of the groups `at` into those of the lines.
count_lines <- function(findings, at, pool = identity) {
  cost <- cost_measure(findings)$column
  figures <- function(counts) {
    counts <- pool(vctrs::vec_slice(counts, at))
    table <- count_figures(counts)
    table[c("trials", "missed")] <- trials_and_misses(counts)
    table$rate <- group_rates(table)
    table$cost <- table[[cost]] %||% counts[[cost]] %||% NA_real_
    table
  }
  lines <- figures(findings$counts)
  has_before <- !is.null(findings$before) && all(at <= nrow(findings$before))
  before <- if (has_before) figures(findings$before)
  for (column in c("rate", "cost", "missed")) {
    lines[[paste0(column, "_before")]] <- before[[column]] %||%
      rep(NA_real_, nrow(lines))
  }
  lines
}

# One infinite interval would leave nothing of a mean.
cost_measure <- function(findings, words = NULL) {
  n_infinite <- sum(findings$counts[["infinite"]],
                    findings$before[["infinite"]])
  if (findings$task == "outliers") {
    list(column = "tpr", name = words$cost, show = show_percent)
  } else if (n_infinite > 0 && !is.null(findings$counts[["median_size"]])) {
    list(column = "median_size", name = "Median width", show = size_words)
  } else {
    list(column = "size", name = words$cost, show = size_words)
  }
}

# The lines of the named groups that the page has room for, by attribute, with
# the attributes that fare worst first. Each keeps its `most` telling groups.
leading_lines <- function(lines, most = 6, most_attributes = 12) {
  lines <- lines[-1, ]
  evidence <- pmin(shortfall_p(lines$missed, lines$trials, lines$alpha),
                   shortfall_p(lines$missed_before, lines$trials, lines$alpha),
                   na.rm = TRUE)
  was_short <- evidence < log(0.05 / max(1, nrow(lines)))
  ranked <- order(!lines$short, ifelse(was_short, evidence, 0), -lines$trials)
  place <- integer(nrow(lines))
  place[ranked] <- occurrence(lines$attribute[ranked])
  lines$is_kept <- place <= most &
    (lines$short | was_short | lines$trials >= few_rows)
  # To fold a lone group would save nothing.
  n_folded <- stats::ave(as.integer(!lines$is_kept), lines$attribute, FUN = sum)
  lines$is_kept <- lines$is_kept | n_folded == 1

  is_telling <- (lines$short | was_short)[ranked]
  attributes <- union(lines$attribute[ranked][is_telling], lines$attribute)
  attributes <- utils::head(attributes, most_attributes)
  lapply(attributes, function(name) lines[lines$attribute == name, ])
}

folded_lines <- function(lines, findings) {
  if (all(lines$is_kept)) {
    return(lines)
  }
  name <- paste(show_count(sum(!lines$is_kept)),
                if (any(lines$is_kept)) "other" else "small",
                "groups, together")
  pooled <- count_lines(findings, lines$at[!lines$is_kept], function(counts) {
    sums <- setdiff(names(counts),
                    c("attribute", "group", "words", "median_size"))
    vctrs::data_frame(attribute = counts$attribute[1], group = name,
                      !!!lapply(counts[sums], sum))
  })
  pooled[c("short", "is_luck", "is_kept")] <- list(FALSE)
  pooled$alpha <- findings$alpha
  vctrs::vec_rbind(lines[lines$is_kept, ], pooled)
}

groups_section <- function(findings, words) {
  lines <- report_lines(findings)
  blocks <- lapply(leading_lines(lines), folded_lines, findings)
  shown <- vctrs::vec_rbind(lines[1, ], !!!blocks)
  has_before <- !is.null(findings$before)
  report_section(
    paste(words$rate, "in each group"),
    html("p", if (has_before) {
      "\"Before\" is the usual method, which pays no heed to groups, and
       \"after\" is this one. Both are checked on the same rows."
    }, "The line through a dot is the margin of error (a 95% interval)."),
    picture_key(has_before, words),
    lines_table(shown, findings, words),
    other_groups(lines[!lines$at %in% shown$at, ], findings, words)
  )
}

other_groups <- function(lines, findings, words, most = 200) {
  if (nrow(lines) == 0) {
    return(NULL)
  }
  evidence <- shortfall_p(lines$missed, lines$trials, lines$alpha)
  shown <- lines[sort(utils::head(order(evidence), most)), ]
  html(
    "details",
    html("summary", paste(count_words(nrow(lines), "group is", "groups are"),
                          "not listed above")),
    lines_table(shown, findings, words),
    html("p", class = "note", left_out_note(
      nrow(shown), nrow(lines), "groups with the least sign of a gap"
    ))
  )
}

# With `by_attribute`, each attribute heads its groups.
lines_table <- function(lines, findings, words, by_attribute = TRUE) {
  cost <- cost_measure(findings, words)
  has_cost <- !all(is.na(lines$cost))
  axis <- rate_axis(lines, findings$task)
  costs <- c(lines$cost, lines$cost_before)
  top <- max(costs[is.finite(costs)], 1e-300)
  names <- if (by_attribute) show_group(lines$group) else assessed_words(lines)
  names[lines$attribute == "(all)"] <- "All rows"

  line_row <- function(i) {
    line <- as.list(vctrs::vec_slice(lines, i))
    html(
      "tr", class = if (line$attribute == "(all)") "overall",
      html("th", scope = "row", names[i], line_badge(line, findings$task)),
      html("td", class = "n", show_count(line$trials)),
      html("td", class = "picture", rate_picture(line, axis, findings$task)),
      change_cell(line$rate_before, line$rate, show_percent, words$rate),
      if (has_cost) {
        list(html("td", class = "picture cost", cost_picture(line, top)),
             change_cell(line$cost_before, line$cost, cost$show, cost$name))
      }
    )
  }
  block <- function(at) {
    attribute <- lines$attribute[at[1]]
    html("tbody", if (by_attribute && attribute != "(all)") {
      attribute_row(attribute, 4 + 2 * has_cost)
    }, lapply(at, line_row))
  }
  blocks <- if (by_attribute) lines$attribute else logical(nrow(lines))
  html(
    "table", class = "lines",
    lines_head(words, if (has_cost) cost$name, axis, findings$task),
    lapply(vctrs::vec_group_loc(blocks)$loc, block)
  )
}

lines_head <- function(words, cost_name, axis, task) {
  html("thead", html(
    "tr", html("th", "Group"),
    html("th", class = "n", if (task == "outliers") "Inliers" else "Rows"),
    html("th", class = "picture", axis_picture(axis)),
    html("th", class = "change", words$rate),
    if (!is.null(cost_name)) {
      html("th", class = "change cost", colspan = 2, cost_name)
    }
  ))
}

attribute_row <- function(attribute, n_columns) {
  html("tr", class = "attribute", html(
    "th", colspan = n_columns, scope = "rowgroup",
    attribute_words(attribute)
  ))
}

attribute_words <- function(names) {
  words <- c("(label)" = "true label", .label = "true label",
             .pred = "predicted value")[names]
  unname(ifelse(is.na(words), names, words))
}

line_badge <- function(line, task) {
  if (line$is_luck) {
    html("span", class = "badge luck", "may be luck")
  } else if (line$short) {
    html("span", class = "badge", if (task == "outliers") "over" else "short")
  }
}

change_cell <- function(before, after, show, name) {
  html(
    "td", class = "change", "data-name" = name,
    if (!is.na(before)) {
      html("span", class = "before", paste(show(before), "\u2192 "))
    },
    html("b", if (is.na(after)) "\u2013" else show(after))
  )
}

gaps_section <- function(findings, words, most = 15) {
  search <- findings$search
  lines <- if (any(findings$groups$is_hidden)) report_lines(findings, TRUE)
  ranked <- if (!is.null(lines)) {
    lines[order(shortfall_p(lines$missed, lines$trials, lines$alpha)), ]
  }
  report_section(
    "Hidden gaps",
    if (is.null(search)) {
      html("p", "No search was made, so groups other than those above may fall
                 short unseen. To search, make the report with",
           html("code", "watch = ~ ., depth = 2"), "among its arguments.")
    } else {
      html(
        "p", search_sentence(findings),
        paste0("It covered each value of ",
               show_list(attribute_words(search$attributes), 20),
               if (search$depth > 1) {
                 paste(", alone and in combinations of up to", search$depth)
               }, "."),
        "The test allows for how many groups were tried. Groups can overlap, so
         several lines may show one gap.",
        if (findings$task == "intervals" && ".pred" %in% search$attributes) {
          "Predicted values are on the model's own scale."
        }
      )
    },
    if (!is.null(ranked)) {
      list(lines_table(utils::head(ranked, most), findings, words, FALSE),
           html("p", class = "note", left_out_note(
             min(most, nrow(ranked)), nrow(ranked), "with the weakest evidence"
           )))
    }
  )
}
