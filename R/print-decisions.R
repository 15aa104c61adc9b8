# Prints an audit of decisions, and words it for the print and the report alike.

#' @export
print.afcp_decisions <- function(x, ...) {
  findings <- attr(x, "findings")
  if (!identical(c(x), c(decision_columns(findings))) || ...length() > 0) {
    print(tibble::as_tibble(x), ...)
    return(invisible(x))
  }
  for (i in seq_along(findings)) {
    one <- findings[[i]]
    notes <- c(overlap_sentence(one), decision_sentences(one),
               sampling_sentences(one$sampling), measured_sentence)
    heading <- trimws(paste("<afcp_decisions>", names(findings)[i]))
    writeLines(c(if (i > 1) "", wrap_text(heading), decision_lines(one), "",
                 unlist(lapply(notes, wrap_text))))
  }
  invisible(x)
}

decision_lines <- function(findings) {
  shown <- leading_decisions(findings$decisions, 10)
  shown <- shown[shown$kind %in% c(main_kind(shown), "referred"), ]
  once <- function(text) {
    replace(text, duplicated(shown[c("attribute", "group")]), "")
  }
  percent <- function(share) ifelse(is.na(share), "", show_percent(share))
  c(
    text_table(
      group = once(shown$words), decision = shown$decision,
      share = percent(shown$share),
      before = if (findings$has_before) percent(shown$share_before),
      wrong = percent(shown$wrong),
      ratio = ifelse(is.na(shown$ratio) | shown$attribute == "(all)", "",
                     show_ratio(shown$ratio)),
      n = once(show_count(shown$n)), .right = 3:7
    ),
    wrap_text(paste(c(
      if (findings$has_before) "\"Before\" is the share under marginal().",
      "\"Wrong\" is how often that decision is mistaken.",
      "\"Ratio\" is the share, divided by the highest among the attribute's",
      "groups.",
      "as_tibble() shows every group and label, and the margins of error."
    ), collapse = " "))
  )
}

show_ratio <- function(ratio) {
  sprintf("%.2f", ratio)
}

# Everyone, the groups that the sentences name, and then the largest.
leading_decisions <- function(decisions, most) {
  key <- decisions[c("attribute", "group")]
  is_named <- seq_len(nrow(key)) %in% notable_decisions(decisions)
  decisions[among_worst(key, ifelse(is_named, -Inf, -decisions$n), most + 1), ]
}

# More than three labels are shown together.
main_kind <- function(decisions) {
  n_labels <- sum(decisions$attribute == "(all)" & decisions$kind == "label")
  if (n_labels > 3) "decided" else "label"
}

# The rows that are worth a sentence, or NA. Small groups would win by chance.
notable_decisions <- function(decisions) {
  is_group <- decisions$attribute != "(all)" & decisions$is_large
  is_main <- decisions$kind == main_kind(decisions)
  highest <- function(x, among) which.max(replace(x, !among | x == 0, NA))[1]
  gap <- highest(decisions$gap, is_group & is_main)
  is_peer <- decisions$attribute == decisions$attribute[gap] &
    decisions$decision == decisions$decision[gap]
  c(change = highest(abs(decisions$share - decisions$share_before),
                     is_group & is_main),
    gap = gap, peer = highest(decisions$share, is_group & is_peer %in% TRUE),
    referred = highest(decisions$share,
                       is_group & decisions$kind == "referred"),
    wrong = highest(decisions$wrong, is_main & decisions$n_counted >= few_rows))
}

decision_sentences <- function(findings) {
  decisions <- findings$decisions
  if (decisions$n[1] == 0) {
    return("There are no rows to judge by.")
  }
  rows <- lapply(notable_decisions(decisions),
                 function(at) decisions[at[!is.na(at)], ])
  share <- function(row) show_percent(row$share)
  how <- function(row) {
    ifelse(row$kind == "label", quote_text(row$decision), "automatically")
  }
  decided <- decisions[1, ]
  # sprintf() gives no sentence for no row.
  c(
    overall = paste(c(
      sprintf("Overall, %s of cases are referred to a person.",
              share(decisions[match("referred", decisions$kind), ])),
      if (!is.na(decided$wrong)) {
        sprintf("Of those that are decided, %s are decided wrongly.",
                show_percent(decided$wrong))
      },
      sprintf("The group referred most often is %s (%s).", rows$referred$words,
              share(rows$referred))
    ), collapse = " "),
    change = sprintf(
      paste("Compared with a fit that ignores groups, decisions change most",
            "for %s: the share decided %s goes from %s to %s."),
      rows$change$words, how(rows$change),
      show_percent(rows$change$share_before), share(rows$change)
    ),
    gap = sprintf(
      paste("Groups differ most in the share decided %s. It is %s for %s, and",
            "%s for %s: a ratio of %s."),
      how(rows$gap), share(rows$gap), rows$gap$words,
      share(rows$peer), rows$peer$words, show_ratio(rows$gap$ratio)
    ),
    wrong = sprintf(
      paste("For %s, %s of the cases decided %s are decided wrongly. That is",
            "the highest error that rests on %d decisions or more."),
      rows$wrong$words, show_percent(rows$wrong$wrong), how(rows$wrong),
      few_rows
    )
  )
}

measured_sentence <- paste(
  "The error among decisions is measured on these rows, not promised. The fit",
  "limits errors as a share of all cases, not as a share of those decided."
)
