# The two layouts in which methods are compared.

has_one_size <- function(table) {
  all(table$n == table$n[1])
}

# Each method's `value` against the sample size, over the `background` layers.
# Methods stand a little apart, since they often agree exactly.
size_plot <- function(marks, keys, background = NULL) {
  keys <- keys[names(keys) %in% marks$method]
  sizes <- sort(unique(marks$n))
  gap <- min(diff(log(sizes)))
  marks$method <- factor(marks$method, names(keys))
  place <- (as.integer(marks$method) - (length(keys) + 1) / 2) / length(keys)
  marks$position <- log(marks$n) + 0.35 * gap * place
  marks$value[is.infinite(marks$value)] <- NA

  ggplot2::ggplot(marks, ggplot2::aes(.data$position, .data$value,
                                      colour = .data$method)) +
    background +
    ggplot2::geom_linerange(
      ggplot2::aes(ymin = .data$value - 2 * .data$error,
                   ymax = .data$value + 2 * .data$error),
      data = marks[!is.na(marks$value + marks$error), ], linewidth = 0.4,
      show.legend = FALSE
    ) +
    ggplot2::geom_line(ggplot2::aes(linetype = .data$method), na.rm = TRUE) +
    ggplot2::geom_point(ggplot2::aes(shape = .data$method), size = 1.9,
                        na.rm = TRUE) +
    scale_method(keys, c("colour", "shape", "linetype")) +
    ggplot2::scale_x_continuous(
      "Training and calibration rows", breaks = log(sizes),
      labels = show_count(sizes), expand = ggplot2::expansion(0.08),
      guide = ggplot2::guide_axis(check.overlap = TRUE)
    ) +
    ggplot2::ylab(NULL) +
    plot_theme()
}

# At one sample size: a line for each method, in each of `n_rows` of panels.
method_plot <- function(marks, keys, n_rows, background = NULL) {
  keys <- keys[names(keys) %in% marks$method]
  marks$method <- factor(marks$method, names(keys))
  marks$value[is.infinite(marks$value)] <- NA
  n_lines <- n_rows * (length(keys) + 1)

  ggplot2::ggplot(marks, ggplot2::aes(.data$value, .data$method,
                                      colour = .data$method)) +
    background +
    ggplot2::geom_linerange(
      ggplot2::aes(xmin = .data$value - 2 * .data$error,
                   xmax = .data$value + 2 * .data$error),
      data = marks[!is.na(marks$value + marks$error), ], orientation = "y"
    ) +
    ggplot2::geom_point(size = mark_size(n_lines), na.rm = TRUE) +
    scale_method(keys, "colour") +
    ggplot2::scale_y_discrete(NULL, limits = rev(names(keys)),
                              labels = rev(plot_labels(names(keys), 30))) +
    ggplot2::xlab(NULL) +
    plot_theme() +
    ggplot2::theme(
      legend.position = "none",
      axis.text.y = ggplot2::element_text(size = row_text_size(n_lines),
                                          colour = "grey15"),
      axis.ticks.y = ggplot2::element_blank(),
      panel.spacing.x = ggplot2::unit(14, "pt")
    )
}
