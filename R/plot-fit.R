#' Plot the audit of a fit
#'
#' Both types show the calibration rows, group by group, and so the problem that
#' a fit has to mend. For the coverage and set size that the fit achieves, plot
#' the result of [assess_coverage()].
#'
#' * `type = "coverage"` shows each group's leave-one-out coverage under
#'   marginal calibration, with its exact 95% interval and the target.
#' * `type = "scores"` shows why a group is missed: its scores, against the
#'   marginal threshold and its own. A group of more than 100 rows is drawn as
#'   100 evenly spaced quantiles, so that each dot stands for 1% of it.
#'
#' A triangle marks a group that marginal calibration significantly
#' under-covers, and a mark in the method's colour one that the fit protects:
#' the columns `flagged` and `protected` of [tidy()][tidy.afcp_fit()]. A fit
#' made with `by_label = TRUE` has a column of panels for each label, with the
#' number of rows beside each. A fit with no attributes has one line, for all
#' rows.
#'
#' @param object,x A fit of class `afcp_fit`.
#' @param type A string: `"coverage"` or `"scores"`.
#' @param ... For `autoplot()`, must be empty. `plot()` passes them to it.
#' @param max_groups A whole number: the most groups to draw one by one. The
#'   flagged ones come first, and then those whose misses are least likely at
#'   the target. `NULL` draws up to 20 groups in their own order; of more, it
#'   takes those with a sign of missing the target, and then the largest. The
#'   coverage plot pools the rest of each attribute's groups in one line.
#' @param max_labels A whole number: the most labels of a `by_label` fit to
#'   draw, chosen likewise. The caption says what is left out.
#'
#' @return A ggplot, which is drawn when it is printed.
#' @family plots
#' @examples
#' set.seed(1)
#' part <- split(quakes, sample(rep_len(1:2, nrow(quakes))))
#' model <- lm(stations ~ mag, part[[1]])
#' fit <- afcp(model, part[[2]], ~ I(mag > 4.8) + I(depth > 300))
#'
#' autoplot(fit)
#' plot(fit, type = "scores") + ggplot2::labs(title = "Earthquakes near Fiji")
#' @export
autoplot.afcp_fit <- function(object, type = "coverage", ..., max_groups = NULL,
                              max_labels = 6) {
  check_no_dots(...)
  fit <- check_fit(object, "object")
  check_choice(type, c("coverage", "scores"))
  if (!is.null(max_groups)) {
    check_count(max_groups)
  }
  check_count(max_labels)

  audit <- plot_audit(fit)
  shown <- audit_lines(fit, audit, max_groups, max_labels)
  if (type == "scores") {
    shown <- shown[shown$n_folded == 0, ]
  }
  n_columns <- length(unique(shown$stratum))
  notes <- c(
    if (n_columns > 2) "Beside each panel: its numbers of rows.",
    folded_note(shown, audit),
    left_out_note(n_columns, length(unique(audit$stratum)),
                  "labels with the least sign of missing the target")
  )
  shown <- place_groups(shown)
  layers <- switch(type, coverage = coverage_layers, scores = score_layers)
  group_plot(shown, if (fit$by_label) "label") +
    (if (fit$by_label) panel_sizes(shown, n_columns)) +
    layers(fit, shown, notes)
}

#' @rdname autoplot.afcp_fit
#' @export
plot.afcp_fit <- function(x, ...) {
  autoplot.afcp_fit(x, ...)
}

# The audit of each group and stratum, ranked from the worst.
plot_audit <- function(fit) {
  audit <- if (length(fit$attributes) > 0) audit_strata(fit) else audit_all(fit)
  audit <- audit[order(audit$attribute_index, audit$code), ]
  log_p <- shortfall_p(audit$missed, audit$n, fit$alpha)
  audit$rank <- order(order(!audit$flagged, log_p))
  audit$matters <- audit$flagged | log_p < log(0.05)
  audit
}

# A row for each line of each panel.
audit_lines <- function(fit, audit, max_groups, max_labels) {
  audit <- audit[among_worst(audit$stratum, audit$rank, max_labels), ]
  kept <- leading_groups(audit, audit$rank, audit$matters, max_groups)
  audit$n_protected <- audit$n * audit$protected
  lines <- fold_groups(audit, kept, audit$rank, c("n", "missed", "n_protected"),
                       "stratum")
  lines$flagged <- lines$flagged %in% TRUE
  lines$protected <- lines$n_protected == lines$n
  lines$group_n <- lines$n
  lines$coverage <- 1 - lines$missed / lines$n
  lines[c("conf_low", "conf_high")] <-
    binomial_interval(lines$n - lines$missed, lines$n)
  if (fit$by_label) {
    n_columns <- min(6, fit$n_strata)
    labels <- wrapped_labels(fit$labels, max(9, 48 %/% n_columns), 2)
    lines$label <- factor(labels[lines$stratum], labels)
  }
  lines
}

# As audit_strata(), with all the rows of a stratum as its one group.
audit_all <- function(fit) {
  stratum <- which(stratum_sizes(fit) > 0)
  missed <- in_core(cpp_marginal_misses(fit, fit$tables))[stratum]
  threshold <- marginal_thresholds(fit)[stratum]
  tibble::tibble(
    attribute = "(all)", group = "(all)", n = stratum_sizes(fit)[stratum],
    missed = missed, flagged = FALSE, protected = FALSE,
    threshold = threshold, marginal_threshold = threshold, stratum = stratum,
    attribute_index = 0L, code = 1L
  )
}

# A mark's shape is about marginal calibration, and its fill about the fit.
status_marks <- function(fit, shown, x) {
  legend <- function(order, ...) {
    ggplot2::guide_legend(order = order, override.aes = list(size = 2.4, ...))
  }
  list(
    ggplot2::geom_point(
      ggplot2::aes(.data[[x]], .data$line, shape = .data$flagged,
                   fill = .data$protected),
      size = mark_size(max(shown$line)), colour = "grey10"
    ),
    ggplot2::scale_shape_manual(
      name = NULL, values = c("FALSE" = 21, "TRUE" = 25), breaks = TRUE,
      labels = "Under-covered by marginal()", guide = legend(1, fill = "white")
    ),
    ggplot2::scale_fill_manual(
      name = NULL, breaks = TRUE, labels = "Protected by this fit",
      values = c("FALSE" = "white", "TRUE" = method_colours[[method_key(fit)]]),
      guide = legend(2, shape = 21)
    )
  )
}

# Narrow panels have room for few breaks.
audit_x_scale <- function(name, shown, ...) {
  n_columns <- length(unique(shown$stratum))
  ggplot2::scale_x_continuous(
    name = name, n.breaks = if (n_columns > 2) 3 else 5,
    guide = ggplot2::guide_axis(check.overlap = TRUE,
                                angle = if (n_columns > 3) 90 else 0),
    ...
  )
}

protection_note <- function(fit) {
  is_joint <- fit$method == "exhaustive" || fit$tight && fit$max_attributes > 1
  effect <- if (fit$method == "marginal") {
    "protects no group."
  } else if (is_joint) {
    "gives each combination of protected groups its own threshold."
  } else if (fit$tight) {
    "gives a protected group its own threshold."
  } else if (fit$method == "partial_equalized") {
    "gives a row the largest of its groups' thresholds."
  } else {
    "gives a protected group its own threshold, where that is larger."
  }
  paste(describe_method(fit), effect)
}

coverage_layers <- function(fit, shown, notes) {
  measure <- if (fit$task == "outliers") "Inliers that pass" else "Coverage"
  list(
    ggplot2::geom_vline(xintercept = 1 - fit$alpha, linetype = "dashed",
                        colour = "grey30"),
    ggplot2::geom_linerange(
      ggplot2::aes(y = .data$line, xmin = .data$conf_low,
                   xmax = .data$conf_high),
      colour = "grey40", orientation = "y"
    ),
    status_marks(fit, shown, "coverage"),
    audit_x_scale(paste0(measure, ", with 95% interval"), shown,
                  labels = percent_labels),
    ggplot2::labs(
      title = paste0("Leave-one-out audit of marginal calibration",
                     if (fit$by_label) ", by true label"),
      caption = plot_note(
        paste0("Dashed: the ", show_target(1 - fit$alpha), " target."),
        protection_note(fit), notes
      )
    )
  )
}
