# Prints an assessment: its table, and then a verdict for each fit.

#' @export
print.afcp_assessment <- function(x, ..., n = NULL) {
  # Better to lose the last columns, which the verdict sums up, than cut names.
  rlang::local_options(pillar.min_chars = 20, pillar.min_title_chars = 12)
  findings <- findings_of(x)
  is_shown <- if (is.null(n)) unlist(lapply(findings, is_printed)) else TRUE
  table <- tibble::as_tibble(x)[is_shown %||% TRUE, ]
  print(table, ..., n = n %||% if (!is.null(findings)) Inf)
  if (nrow(table) < nrow(x)) {
    writeLines(wrap_text(paste(
      "The search found", count_words(nrow(x) - nrow(table), "more group"),
      "with weaker evidence. To see them all, print with n = Inf."
    )))
  }
  for (i in seq_along(findings)) {
    name <- names(findings)[i]
    writeLines(c("", if (!is.null(name)) wrap_text(paste0(name, ":")),
                 assessment_verdict(findings[[i]])))
  }
  invisible(x)
}

most_in_verdict <- 6

# Every group that the call names, and of a search's finds all that the verdict
# can name.
is_printed <- function(findings) {
  groups <- findings$groups
  place <- stats::ave(groups$evidence, groups$beyond_luck, groups$is_hidden,
                      FUN = \(x) rank(x, ties.method = "first"))
  !groups$is_hidden | place <= most_in_verdict
}

assessment_verdict <- function(findings) {
  real <- short_groups(findings, beyond_luck = TRUE)
  notes <- c(target_sentence(findings), luck_sentence(findings),
             search_sentence(findings), caution_sentences(findings),
             sampling_sentences(findings$sampling))
  c(
    unlist(lapply(c(overlap_sentence(findings), verdict_sentence(findings)),
                  wrap_text)),
    if (nrow(real) > 0) short_table(real, task_of(findings)),
    unlist(lapply(notes, wrap_text))
  )
}

short_table <- function(short, task) {
  shown <- utils::head(short, most_in_verdict)
  columns <- list(shown$words, show_count(shown$trials),
                  show_percent(shown$rate))
  names(columns) <- c("group", task$trials, task$rate_column)
  c(
    rlang::exec(text_table, !!!columns, .right = 2:3),
    if (nrow(short) > nrow(shown)) {
      paste("  and", show_count(nrow(short) - nrow(shown)), "more.")
    }
  )
}
