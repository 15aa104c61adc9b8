# The report's tables of groups. Each group is a line: its rate and its cost,
# before and after.

# The named groups, or the hidden ones. `at` is each line's place in the table.
report_lines <- function(findings, is_hidden = FALSE) {
  at <- which(findings$groups$is_hidden == is_hidden)
  before <- if (!is_hidden) findings$before
  lines <- with_before(findings$groups[at, ], before, findings)
  lines$at <- at
  lines
}

with_before <- function(lines, before, findings) {
  cost <- cost_measure(findings)$column
  lines$cost <- lines[[cost]] %||% NA_real_
  before$cost <- before[[cost]]
  for (column in c("rate", "miss_rate", "cost", "evidence")) {
    lines[[paste0(column, "_before")]] <- before[[column]] %||%
      rep(NA_real_, nrow(lines))
  }
  lines
}

# One infinite interval would leave nothing of a mean.
cost_measure <- function(findings) {
  groups <- findings$groups
  is_infinite <- any(c(groups[["infinite"]], findings$before[["infinite"]]) > 0,
                     na.rm = TRUE)
  if (is_infinite && !is.na(groups$median_size[1])) {
    list(column = "median_size", show = size_words,
         name = sub("^Mean", "Median", findings$cost_name))
  } else {
    is_rate <- task_of(findings)$cost_is_rate
    list(column = "cost", name = findings$cost_name,
         show = if (is_rate) show_percent else size_words)
  }
}

# The lines of the named groups that the page has room for, by attribute, with
# the attributes that fare worst first. Each keeps its `most` telling groups,
# and then those that are furthest under their targets.
leading_lines <- function(lines, most = 6, most_attributes = 12) {
  lines <- lines[-1, ]
  evidence <- pmin(lines$evidence, lines$evidence_before, na.rm = TRUE)
  was_short <- is_significant(exp(evidence) * nrow(lines))
  ranked <- order(!lines$short, ifelse(was_short, evidence, 0),
                  worst_first(lines$miss_rate - lines$alpha, lines$n_counted))
  place <- integer(nrow(lines))
  place[ranked] <- occurrence(lines$attribute[ranked])
  lines$is_kept <- place <= most &
    (lines$short | was_short | lines$n_counted >= few_rows)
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
  at <- lines$at[!lines$is_kept]
  pool <- function(groups) {
    if (!is.null(groups)) {
      with_rates(pool_groups(groups[at, ], logical(length(at))), findings$task)
    }
  }
  pooled <- with_before(pool(findings$groups), pool(findings$before), findings)
  pooled[c("attribute", "group", "alpha")] <-
    list(lines$attribute[1], name,
         stats::weighted.mean(lines$alpha, lines$n * !lines$is_kept))
  pooled[c("short", "beyond_luck", "is_kept")] <- list(FALSE)
  vctrs::vec_rbind(lines[lines$is_kept, ], pooled)
}

groups_section <- function(findings) {
  task <- task_of(findings)
  lines <- report_lines(findings)
  blocks <- lapply(leading_lines(lines), folded_lines, findings)
  shown <- vctrs::vec_rbind(lines[1, ], !!!blocks)
  has_before <- findings$has_before
  report_section(
    paste(task$rate_name, "in each group"),
    html("p", if (has_before) {
      "\"Before\" is the usual method, which has the same aim but ignores
       groups, and \"after\" is this one. Both are checked on the same rows."
    }, "The line through a dot is the margin of error (a 95% interval).",
    if (!is.null(findings$label_alphas)) {
      "Each label has its own target. A group's target is their mean over its
       rows."
    }, weights_note(findings$sampling)),
    picture_key(has_before, task),
    lines_table(shown, findings),
    other_groups(lines[!lines$at %in% shown$at, ], findings)
  )
}

weights_note <- function(sampling) {
  if (sampling$is_censored) {
    "Figures are weighted. Rows whose follow-up ended too soon have no weight,
     but are in the counts of rows, under the label no_event."
  } else if (sampling$has_weights) {
    "Figures are weighted, but the counts of rows are not."
  }
}

other_groups <- function(lines, findings, most = 200) {
  if (nrow(lines) == 0) {
    return(NULL)
  }
  shown <- lines[sort(utils::head(order(lines$evidence), most)), ]
  html(
    "details",
    html("summary", paste(count_words(nrow(lines), "group is", "groups are"),
                          "not listed above")),
    lines_table(shown, findings),
    html("p", class = "note", left_out_note(
      nrow(shown), nrow(lines), "groups with the least sign of a gap"
    ))
  )
}

lines_table <- function(lines, findings, by_attribute = TRUE) {
  task <- task_of(findings)
  cost <- cost_measure(findings)
  has_cost <- !all(is.na(lines$cost))
  axis <- rate_axis(lines, task)
  costs <- c(lines$cost, lines$cost_before)
  top <- max(costs[is.finite(costs)], 1e-300)
  line_cells <- function(line) {
    list(
      html("td", class = "n", show_count(line$trials)),
      html("td", class = "picture", rate_picture(line, axis, task)),
      change_cell(line$rate_before, line$rate, show_percent),
      if (has_cost) {
        list(html("td", class = "picture cost",
                  bars_picture(line$cost_before, line$cost, top)),
             change_cell(line$cost_before, line$cost, cost$show, cost$name))
      }
    )
  }
  headings <- list(
    html("th", class = "n", capitalise(task$trials)),
    html("th", class = "picture", axis_picture(axis)),
    html("th", class = "change", task$rate_name),
    if (has_cost) html("th", class = "change cost", colspan = 2, cost$name)
  )
  groups_table("lines", headings, lines, line_cells, by_attribute,
               badge = \(line) line_badge(line, task),
               n_columns = 4 + 2 * has_cost)
}

# A table with a row for each of the `lines`: its group's name, and its
# `cells(line)`. With `by_attribute`, each attribute heads its groups.
groups_table <- function(class, headings, lines, cells, by_attribute = TRUE,
                         badge = function(line) NULL,
                         n_columns = 1 + length(headings)) {
  is_overall <- lines$attribute == "(all)"
  names <- show_group(lines$group)
  # "no:yes" would not say which part is the label. A pooled line has no words.
  is_worded <- !by_attribute | endsWith(lines$attribute, ":.label")
  worded <- which(is_worded & !is.na(lines[["words"]]))
  names[worded] <- lines[["words"]][worded]
  names[is_overall] <- "All rows"
  line_row <- function(i) {
    line <- as.list(vctrs::vec_slice(lines, i))
    html("tr", class = if (is_overall[i]) "overall",
         html("th", scope = "row", names[i], badge(line)), cells(line))
  }
  block <- function(at) {
    html("tbody", if (by_attribute && !is_overall[at[1]]) {
      html("tr", class = "attribute",
           html("th", colspan = n_columns, scope = "rowgroup",
                attribute_words(lines$attribute[at[1]])))
    }, lapply(at, line_row))
  }
  blocks <- if (by_attribute) lines$attribute else logical(nrow(lines))
  html("table", class = class,
       html("thead", html("tr", html("th", "Group"), headings)),
       lapply(vctrs::vec_group_loc(blocks)$loc, block))
}

attribute_words <- function(names) {
  words <- c("(label)" = "true label", .label = "true label",
             .pred = "predicted value")[names]
  unname(ifelse(is.na(words), sub(":[.]label$", " and true label", names),
                words))
}

line_badge <- function(line, task) {
  if (line$beyond_luck) {
    html("span", class = "badge", task$badge)
  } else if (line$short) {
    html("span", class = "badge luck", "may be luck")
  }
}

# On a phone, a cell that leaves its column is headed by its `name`.
change_cell <- function(before, after, show, name = NULL) {
  html("td", class = "change", "data-name" = name,
       before_and_after(before, after, show))
}

before_and_after <- function(before, after, show) {
  list(
    if (!is.na(before)) {
      html("span", class = "before", paste(show(before), "\u2192 "))
    },
    html("b", if (is.na(after)) "\u2013" else show(after))
  )
}

gaps_section <- function(findings, most = 15) {
  search <- findings$search
  lines <- if (any(findings$groups$is_hidden)) report_lines(findings, TRUE)
  ranked <- if (!is.null(lines)) lines[order(lines$evidence), ]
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
      list(lines_table(utils::head(ranked, most), findings, FALSE),
           html("p", class = "note", left_out_note(
             min(most, nrow(ranked)), nrow(ranked), "with the weakest evidence"
           )))
    }
  )
}
