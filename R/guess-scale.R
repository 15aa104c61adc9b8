# Warns of predictions that are on another scale than the outcome.

# Intervals around predictions on the wrong scale still cover, but are far too
# wide, so nothing else gives the slip away.
warn_if_off_scale <- function(bounds, y, name) {
  rows <- spread_rows(length(y), 2000)
  y <- bare_numbers(y[rows])
  # The point of each predicted interval that is nearest to the outcome.
  p <- pmin(pmax(y, bounds$lower[rows]), bounds$upper[rows])
  if (length(y) >= 20 && isTRUE(is_off_scale(p, y))) {
    warn_afcp(
      c("The predictions seem to be on another scale than the outcome,
         {show_text(name)}.",
        x = "They average {signif(mean(p), 3)}, and it averages
             {signif(mean(y), 3)}.",
        i = "If the model was fitted to a transformed outcome, such as
             {.code log(y)}, add that as a column and name it in
             {.arg outcome}.",
        i = "If its predictions lack an offset or are on the link scale, pass a
             function that adds the offset, or uses
             {.code type = \"response\"}."),
      "off_scale"
    )
  }
}

# A weak model errs to both sides, and about as far as a constant would.
is_off_scale <- function(p, y) {
  errors <- y - p
  bias <- mean(errors)
  # A few large training outcomes can draw a mean far out along the long tail.
  skew <- mean(scale(y)^3)
  spread <- stats::sd(y) * (1 + skew^2)
  is_aside <- all(
    abs(bias) > spread * max(1, 100 / length(y)) | bias * skew > 0,
    abs(bias) > 0.85 * mean(abs(errors)),
    sum(errors * bias > 0) > stats::qbinom(0.999, length(y), 0.65),
    mean(abs(errors)) > mean(abs(y - stats::median(y)))
  )
  undone <- c(list(exp(p), p^2), if (max(y) <= 1) list(stats::plogis(p)))
  is_link <- abs(bias) > 5 * stats::sd(errors) / sqrt(length(y)) &&
    any(vapply(undone, function(q) {
      mean((y - q)^2) < 0.7 * mean(errors^2) & abs(mean(y - q)) < abs(bias) / 4
    }, NA))
  !is.na(skew) &&
    any(is_aside, is_link, stats::median(abs(errors)) > 5 * spread)
}
