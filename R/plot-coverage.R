# The layers of autoplot(fit, type = "coverage"), for the groups in `shown`.

coverage_layers <- function(fit, shown, notes) {
  measure <- if (task_of(fit)$has_outcome) "Coverage" else "Inliers that pass"
  has_after <- method_of(fit)$reads_groups
  own_targets <- shown[has_own_target(fit, shown), ]
  uncertified <- if (!is.null(fit$confidence)) {
    name_groups(fit, shown[which(shown$promised & !shown$certified), ])
  }
  shown$target <- 1 - stratum_alphas(fit)[shown$stratum]
  targets <- vctrs::vec_unique(shown[c("target", if (fit$by_label) "label")])
  list(
    ggplot2::geom_vline(ggplot2::aes(xintercept = .data$target), data = targets,
                        linetype = "dashed", colour = "grey30"),
    if (nrow(own_targets) > 0) own_target_marks(own_targets),
    before_marks(shown, if (has_after) -0.16 else 0),
    if (has_after) after_marks(fit, shown, 0.16),
    audit_x_scale(paste0(measure, ", with each calibration row left out"),
                  shown, labels = percent_labels),
    ggplot2::labs(
      title = paste0(
        measure, if (has_after) ", before and after" else " in each group",
        if (fit$by_label) ", by true label"
      ),
      caption = plot_note(
        if (is.null(fit$sampling)) {
          "Bars: exact 95% intervals."
        } else {
          "Bars: approximate 95% intervals, from the effective rows."
        },
        if (is.null(fit$label_alphas)) {
          paste0("Dashed: the ", show_target(1 - fit$alpha), " target.")
        } else {
          "Dashed: each label's target."
        },
        if (nrow(own_targets) > 0) "Upright strokes: a group's own target.",
        if (length(uncertified) > 0) {
          paste0("Not certified: ", show_list(uncertified, 3), ".")
        },
        protection_note(fit), notes
      )
    )
  )
}

own_target_marks <- function(shown) {
  ggplot2::geom_segment(
    ggplot2::aes(1 - .data$alpha, .data$line - 0.45, xend = 1 - .data$alpha,
                 yend = .data$line + 0.45),
    data = shown, colour = "grey10"
  )
}

# The two marks of a line are `offset` from it, so that neither hides the other.
before_marks <- function(shown, offset) {
  list(
    ggplot2::geom_linerange(
      ggplot2::aes(y = .data$line + offset, xmin = .data$conf_low,
                   xmax = .data$conf_high),
      colour = "grey60", orientation = "y"
    ),
    ggplot2::geom_point(
      ggplot2::aes(.data$rate, .data$line + offset, shape = .data$flagged),
      size = mark_size(1.3 * max(shown$line)), colour = "grey25",
      fill = "grey70"
    ),
    status_scale("shape", c(21, 25), c(FALSE, TRUE),
                 c("marginal()", "marginal(), flagged as too low"))
  )
}

after_marks <- function(fit, shown, offset) {
  colour <- method_colours[[method_key(fit)]]
  list(
    ggplot2::geom_point(
      ggplot2::aes(.data$rate_after, .data$line + offset,
                   fill = .data$protected),
      size = mark_size(1.3 * max(shown$line)), shape = 23, colour = colour
    ),
    status_scale("fill", c("white", colour), c(FALSE, TRUE),
                 c("This fit", "This fit, protected"))
  )
}
