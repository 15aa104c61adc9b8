# The report's table of each label within each group.

# A grid of groups by true labels: the groups of the table above it and any with
# a badly covered label, by the labels that are missed most.
labels_section <- function(findings, most_labels = 5, most_bad = 10) {
  counts <- findings$labels
  if (is.null(counts)) {
    return(NULL)
  }
  keys <- c("attribute", "group")
  overall <- counts[counts$attribute == "(all)", ]
  bad <- bad_labels(findings)
  telling <- union(bad$label, overall$label[order(-overall$missed_weight)])
  labels <- intersect(overall$label, utils::head(telling, most_labels))

  lines <- report_lines(findings)
  leading <- vctrs::vec_rbind(lines[0, ], !!!leading_lines(lines))
  wanted <- vctrs::vec_rbind(lines[1, keys],
                             leading[leading[["is_kept"]], keys],
                             utils::head(bad, most_bad)[keys])
  groups <- vctrs::vec_unique(counts[keys])
  groups <- groups[vctrs::vec_in(groups, wanted), ]
  groups <- groups[order(match(groups$attribute, wanted$attribute)), ]
  counts$rate_before <- findings$labels_before$rate %||% NA_real_
  counts <- counts[vctrs::vec_in(counts[keys], groups), ]

  report_section(
    "Each label within each group",
    html("p", "A group can be covered well while one answer is often missed in
      it. Each cell gives the share of that group's cases with that true label
      whose set held it, and how many such cases there were. Shaded cells are
      missed at least twice as often as the target allows, and not by chance.",
         if (findings$has_before) before_note,
         weights_note(findings$sampling)),
    groups_table(
      "labels", lapply(labels, html, .tag = "th", scope = "col"), groups,
      function(line) {
        own <- counts[counts$attribute == line$attribute &
                        counts$group %in% line$group, ]
        lapply(match(labels, own$label), label_cell, own)
      }
    ),
    html("p", class = "note", left_out_note(
      length(labels), nrow(overall), "labels with the fewest misses"
    ))
  )
}

label_cell <- function(at, counts) {
  if (is.na(at)) {
    return(html("td", "\u2013"))
  }
  html("td", class = if (counts$is_bad[at]) "bad",
       before_and_after(counts$rate_before[at], counts$rate[at], show_percent),
       html("span", class = "note", paste("of", show_count(counts$n[at]))))
}
