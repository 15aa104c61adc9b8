# Draws the walk of equalized(depth = 1) at 90%, for scores without ties.

# What is left of each group's budget, after each row from the worst score down.
walk_budgets <- function(scores, groups) {
  groups <- c(list(rep("everyone", length(scores))),
              lapply(groups, as.character))
  left <- unlist(lapply(unname(groups), function(x) c(table(x)) %/% 10))
  steps <- list(data.frame(group = names(left), score = max(scores), left))
  for (row in order(scores, decreasing = TRUE)) {
    own <- vapply(groups, `[`, "", row)
    if (all(left[own] > 0)) {
      left[own] <- left[own] - 1
      steps[[length(steps) + 1]] <-
        data.frame(group = own, score = scores[row], left = left[own])
    }
  }
  steps <- do.call(rbind, steps)
  steps$group <- factor(steps$group, names(left))
  steps
}

draw_budgets <- function(steps, marginal_threshold) {
  budgets <- tapply(steps$left, steps$group, max)
  steps$share <- 100 * steps$left / as.vector(budgets)[steps$group]
  levels(steps$group) <- paste0(names(budgets), ": ", budgets, " misses")
  ggplot2::ggplot(steps, ggplot2::aes(score, share)) +
    ggplot2::geom_vline(xintercept = marginal_threshold, linetype = "dashed",
                        colour = "grey30") +
    ggplot2::geom_step(colour = afcp:::method_colours[["equalized"]]) +
    ggplot2::geom_point(data = steps[steps$left == 0, ]) +
    ggplot2::facet_wrap(~group, nrow = 2) +
    ggplot2::scale_x_reverse(n.breaks = 4) +
    ggplot2::labs(
      x = "Score, from the worst down", y = "Budget left (%)",
      caption = "Dots: a budget runs out. Dashed: the marginal threshold."
    ) +
    afcp:::plot_theme()
}
