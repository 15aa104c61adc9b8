# Plots coverage against size over a range of levels.

#' @rdname assess_levels
#' @export
autoplot.afcp_levels <- function(object, ...) {
  check_no_dots(...)
  task <- task_of(attr(object, "task") %||% "labels")
  metrics <- c(task$rate_column, task$cost_column)
  rates <- c(metrics[1], paste0("worst_", metrics[1]))
  check_plot_columns(object, c("method", "alpha", metrics[2], rates),
                     "assess_levels")
  points <- level_points(object, rates, metrics[2], task)
  if (nrow(points) == 0) {
    return(empty_plot())
  }
  keys <- attr(object, "methods")[unique(points$method)]
  targets <- sort(unique(points$target))
  joined <- points[vctrs::vec_duplicate_detect(points[c("panel", "method")]), ]
  lines <- if (nrow(joined) > 0) {
    ggplot2::geom_path(ggplot2::aes(linetype = .data$method), joined)
  }

  ggplot2::ggplot(points, ggplot2::aes(.data$cost, .data$rate,
                                       colour = .data$method)) +
    ggplot2::geom_segment(ggplot2::aes(xend = .data$cost, yend = .data$target),
                          linetype = "11", show.legend = FALSE) +
    lines +
    ggplot2::geom_point(ggplot2::aes(shape = .data$method), size = 2) +
    ggplot2::facet_wrap(~panel) +
    ggplot2::scale_y_continuous(
      labels = percent_labels,
      guide = ggplot2::guide_axis(check.overlap = TRUE),
      breaks = function(ends) level_breaks(ends, targets)
    ) +
    scale_method(keys, c("colour", "shape", if (!is.null(lines)) "linetype")) +
    ggplot2::labs(
      x = attr(object, "cost_name") %||% task$cost_name, y = task$rate_title,
      caption = plot_note(
        "Each point is one level, and a dotted line joins it to its target.",
        left_out_note(sum(is.finite(object[[metrics[2]]])), nrow(object),
                      "points whose size is not finite")
      )
    ) +
    plot_theme()
}

#' @rdname assess_levels
#' @export
plot.afcp_levels <- function(x, ...) {
  invisible(print(autoplot.afcp_levels(x, ...)))
}

level_points <- function(table, rates, cost, task) {
  panels <- c("All rows", "Worst group")
  points <- vctrs::data_frame(
    panel = factor(rep(panels, each = nrow(table)), panels),
    method = rep(table$method, 2),
    target = rep(task$counted(table$alpha), 2),
    cost = rep(table[[cost]], 2),
    rate = c(table[[rates[1]]], table[[rates[2]]])
  )
  points <- points[is.finite(points$cost) & !is.na(points$rate), ]
  points[order(points$target), ]
}

# The targets, and round numbers beyond them.
level_breaks <- function(ends, targets) {
  round <- pretty(ends)
  gap <- diff(ends) / 15
  c(targets, round[round < min(targets) - gap | round > max(targets) + gap])
}
