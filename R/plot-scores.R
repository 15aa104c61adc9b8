# The layers of autoplot(fit, type = "scores"), for the groups in `shown`.
score_layers <- function(fit, shown, notes) {
  dots <- score_dots(fit, shown)
  panels <- c("attribute", if (fit$by_label) "label")
  thresholds <- vctrs::vec_unique(shown[c(panels, "marginal_threshold")])
  values <- c(dots$score, shown$threshold, shown$marginal_threshold)
  list(
    infinity_band(values),
    ggplot2::geom_point(
      ggplot2::aes(.data$score, .data$line, colour = .data$above), data = dots,
      shape = 16, size = mark_size(max(shown$line)) / 2
    ),
    ggplot2::geom_vline(ggplot2::aes(xintercept = .data$marginal_threshold),
                        data = thresholds, linetype = "dashed",
                        colour = "grey30"),
    status_marks(fit, shown, "threshold"),
    ggplot2::scale_colour_manual(
      values = c("FALSE" = "grey72", "TRUE" = alert_colour), guide = "none"
    ),
    audit_x_scale(
      paste0("Score (", fit$score$name, "): larger is less plausible"), shown
    ),
    ggplot2::labs(
      title = paste0("Calibration scores, with each group's own threshold",
                     if (fit$by_label) ", by true label"),
      caption = plot_note(
        "Dark dots lie above the marginal threshold (dashed).",
        if (any(shown$n > max_dots)) "A dot is a row, or 1% of a larger group.",
        protection_note(fit), infinity_note(values), notes
      )
    )
  )
}

max_dots <- 100

score_dots <- function(fit, shown) {
  rows <- calibration_rows(fit)
  scores <- lapply(seq_len(nrow(shown)), function(i) {
    member <- rows$stratum == shown$stratum[i]
    if (shown$attribute_index[i] > 0) {
      member <- member & rows$codes[, shown$attribute_index[i]] == shown$code[i]
    }
    n_dots <- min(shown$n[i], max_dots)
    places <- ceiling((seq_len(n_dots) - 0.5) * shown$n[i] / n_dots)
    sort(rows$score[member])[places]
  })
  dots <- shown[rep(seq_along(scores), lengths(scores)), ]
  dots$score <- unlist(scores)
  dots$above <- dots$score > dots$marginal_threshold

  # Steps of the golden ratio spread dots evenly, and draw no random numbers.
  steps <- (sequence(lengths(scores)) - 1) * (sqrt(5) - 1) / 2
  dots$line <- dots$line + 0.6 * ((steps + 0.5) %% 1 - 0.5)
  dots
}
