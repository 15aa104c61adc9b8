# Reads, compares and draws the tables of the paper's experiments.

paper_table <- function(experiment, name) {
  utils::read.csv(system.file("paper", "results", experiment,
                              paste0(name, ".csv"), package = "afcp"))
}

published <- utils::read.csv(
  system.file("paper", "published.csv", package = "afcp"), comment.char = "#"
)

# A row for each figure, with the paper's where it has one.
figures_of <- function(experiment) {
  wide <- paper_table(experiment, "performance")
  metrics <- intersect(c("coverage", "size", "fpr", "tpr"), names(wide))
  long <- do.call(rbind, lapply(metrics, function(metric) {
    data.frame(experiment, wide[1:5], metric, ours = wide[[metric]],
               ours_se = wide[[paste0(metric, "_se")]])
  }))
  long <- merge(long, published, all.x = TRUE)
  names(long)[match(c("value", "se"), names(long))] <- c("paper", "paper_se")
  long
}

# The one value of `column` in the row that matches all of `...`.
pick <- function(table, column, ...) {
  wanted <- list(...)
  rows <- Reduce(`&`, Map(`==`, table[names(wanted)], wanted))
  stopifnot(sum(rows) == 1)
  table[[column]][rows]
}

is_outside <- function(figures, value) {
  ifelse(figures$metric == "size", abs(value / figures$paper - 1) > 0.07,
         abs(value - figures$paper) >
           ifelse(figures$group == "(all)", 0.015, 0.05))
}

# The figures that have a tolerance, with their values under each rule.
checked_figures <- function(experiment) {
  figures <- figures_of(experiment)
  figures <- figures[!is.na(figures$paper) & (figures$group == "(all)" |
                                                figures$metric == "coverage"), ]
  rules <- paper_table(experiment, "rules")
  keys <- c("method", "by_label", "n", "group", "metric")
  for (rule in split(rules, rules$rule)) {
    rows <- vctrs::vec_match(figures[keys], rule[keys])
    figures[[rule$rule[1]]] <- rule$value[rows]
  }
  figures$figure <- ifelse(
    figures$group == "(all)", figures$metric, "hard group's coverage"
  )
  figures[order(figures$by_label, figures$n), ]
}

draw_lines <- function(table, x, y, methods) {
  table$method <- factor(table$method, methods)
  ggplot(table, aes(.data[[x]], .data[[y]], colour = method, shape = method)) +
    geom_line() +
    geom_point() +
    afcp:::scale_method(stats::setNames(methods, methods)) +
    afcp:::plot_theme()
}

# Overall rate and cost, and the rate in the `hard` group.
draw_experiment <- function(figures, hard, methods = paper_methods) {
  is_outliers <- "fpr" %in% figures$metric
  metrics <- if (is_outliers) c("fpr", "tpr") else c("coverage", "size")
  titles <- if (is_outliers) c("FPR", "TPR") else c("Coverage", "Mean set size")
  titles <- c(titles, paste0(titles[1], ": ", hard))
  panel <- match(paste(figures$metric, figures$group),
                 paste(metrics[c(1, 2, 1)], c("(all)", "(all)", hard)))
  figures$panel <- factor(titles[panel], titles)
  shown <- figures[!is.na(panel) & !figures$by_label &
                     figures$method %in% methods, ]
  target <- data.frame(panel = factor(titles[-2], titles),
                       y = if (is_outliers) 0.1 else 0.9)
  draw_lines(shown, "n", "ours", methods) +
    geom_hline(aes(yintercept = y), target, linetype = "dashed",
               colour = "grey30") +
    geom_point(aes(y = paper), shown[!is.na(shown$paper), ], shape = 4,
               size = 3, show.legend = FALSE) +
    facet_wrap(~panel, scales = "free_y") +
    scale_x_log10(breaks = unique(shown$n), expand = expansion(0.08)) +
    labs(x = "Training and calibration rows", y = NULL)
}

paper_methods <- c("marginal", "partial_equalized", "exhaustive", "afcp",
                   "afcp1")

# For each method at one sample size: the cost, the rate in the `hard` group,
# and the worst rate in any other group.
trade_off <- function(figures, n, hard, methods) {
  figures <- figures[figures$n == n & !figures$by_label, ]
  is_outliers <- "fpr" %in% figures$metric
  rows <- lapply(methods, function(method) {
    own <- figures[figures$method == method, ]
    is_rate <- own$metric %in% c("coverage", "fpr")
    others <- own$ours[is_rate & !own$group %in% c("(all)", hard)]
    data.frame(
      experiment = own$experiment[1], n, method,
      cost = own$ours[!is_rate & own$group == "(all)"],
      hard = own$ours[is_rate & own$group == hard],
      other = if (is_outliers) max(others) else min(others)
    )
  })
  do.call(rbind, rows)
}
