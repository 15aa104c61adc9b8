# The report's section on decisions: a table of the groups for each decision.

decisions_section <- function(findings, most_groups = 15, most_labels = 20) {
  decisions <- findings$decisions
  if (is.null(decisions)) {
    return(NULL)
  }
  shown <- leading_decisions(decisions, most_groups)
  is_main <- shown$kind %in% c(main_kind(shown), "referred")
  others <- shown[shown$kind == "label" & !is_main, ]
  listed <- others[among_worst(others$decision, -others$trials, most_labels), ]
  tables <- function(lines) {
    at <- vctrs::vec_group_loc(lines[c("kind", "decision")])$loc
    lapply(vctrs::vec_chop(lines, at), decision_table, findings$has_before)
  }
  report_section(
    "Decisions in each group",
    html("p", "A case is decided automatically if its set holds one answer, and
      referred to a person if it holds several. If the set is empty, the case
      gets the answer that fits it best."),
    html_list(decision_sentences(findings)),
    html("p", html("b", measured_sentence)),
    html("p", class = "note", paste(
      "\"Wrong\" is the share of those decisions in which the true answer was",
      "another. \"Ratio\" is the group's share, over the highest share among",
      "that attribute's groups of", few_rows, "rows or more. Groups can differ",
      "in their true answers too, so a ratio alone does not show the cause of",
      "a difference."
    ), if (findings$has_before) before_note, weights_note(findings$sampling)),
    tables(shown[is_main, ]),
    if (nrow(others) > 0) {
      html("details", html("summary", "The decisions for each label"),
           tables(listed), html("p", class = "note", left_out_note(
             most_labels, vctrs::vec_unique_count(others$decision),
             "labels that are decided least often"
           )))
    },
    html("p", class = "note", small_groups_note(shown, decisions))
  )
}

before_note <- "The figure before an arrow is for the usual method."

decision_table <- function(lines, has_before) {
  heading <- html("h3", switch(lines$kind[1],
    label = paste("Decided", quote_text(lines$decision[1])),
    decided = "Decided automatically", referred = "Referred to a person"
  ))
  if (lines$share[1] == 0 && lines$share_before[1] == 0) {
    return(list(heading, html("p", "No case.")))
  }
  if (!has_before) {
    lines[c("share_before", "wrong_before", "ratio_before")] <- NA
  }
  lines[1, c("ratio", "ratio_before")] <- NA
  has_errors <- lines$kind[1] != "referred"
  line_cells <- function(line) {
    list(
      html("td", class = "n", show_count(line$n)),
      html("td", class = "picture",
           bars_picture(line$share_before, line$share, 1)),
      change_cell(line$share_before, line$share, show_percent),
      change_cell(line$ratio_before, line$ratio, show_ratio),
      html("td", class = "change", if (has_errors) {
        before_and_after(line$wrong_before, line$wrong, show_percent)
      }),
      html("td", class = "margin", if (!is.na(line$wrong)) {
        sprintf("%.0f\u2013%.0f%%", 100 * line$conf_low, 100 * line$conf_high)
      })
    )
  }
  headings <- Map(
    html, "th", c("Rows", "", "Share", "Ratio", if (has_errors) "Wrong" else "",
                  if (has_errors) "95% interval" else ""),
    class = c("n", "picture", rep("change", 3), "margin")
  )
  list(heading, groups_table("decisions", unname(headings), lines, line_cells))
}

# The verdict mentions a change in decisions of five points or more.
large_change_sentence <- function(findings) {
  decisions <- findings$decisions
  row <- if (!is.null(decisions)) {
    decisions[notable_decisions(decisions)[["change"]], ]
  }
  if (isTRUE(abs(row$share - row$share_before) >= 0.05)) {
    decision_sentences(findings)[["change"]]
  }
}
