#' @export
print.afcp_assessment <- function(x, ...) {
  # Better to lose the last columns, which the verdict sums up, than cut names.
  rlang::local_options(pillar.min_chars = 20, pillar.min_title_chars = 12)
  print(tibble::as_tibble(x), ...)
  if (identical(table_fingerprint(x), attr(x, "fingerprint"))) {
    findings <- attr(x, "findings")
    for (i in seq_along(findings)) {
      name <- names(findings)[i]
      writeLines(c("", if (!is.null(name)) wrap_text(paste0(name, ":")),
                   assessment_verdict(findings[[i]])))
    }
  }
  invisible(x)
}

assessment_verdict <- function(findings) {
  short <- short_groups(findings)
  real <- short[!short$is_luck, ]
  notes <- c(luck_sentence(findings), search_sentence(findings),
             caution_sentences(findings))
  c(
    unlist(lapply(c(overlap_sentence(findings), verdict_sentence(findings)),
                  wrap_text)),
    if (nrow(real) > 0) short_table(real, findings$task),
    unlist(lapply(notes, wrap_text))
  )
}

short_table <- function(short, task, most = 6) {
  shown <- utils::head(short, most)
  is_outliers <- task == "outliers"
  c(
    text_table(
      group = assessed_words(shown),
      n = if (!is_outliers) show_count(shown$n),
      coverage = if (!is_outliers) show_percent(shown$coverage),
      inliers = if (is_outliers) show_count(shown$n_inliers),
      fpr = if (is_outliers) show_percent(shown$fpr),
      .right = 2:3
    ),
    if (nrow(short) > most) {
      paste("  and", show_count(nrow(short) - most), "more.")
    }
  )
}
