# Learns how the size of a model's errors changes with its prediction.

# The typical `size` of an error `at` some predictions, and with `by` a model
# that adjusts it.
learn_scale <- function(point, errors, y, data, by) {
  known <- which(!is.na(point) & !is.na(errors))
  if (length(known) == 0) {
    abort_afcp("{.arg data} has no rows to learn a scale from.", "no_rows")
  }
  point <- point[known]
  errors <- errors[known]
  n_bins <- max(1, min(50, floor(sqrt(length(point)) / 3)))
  bin <- ceiling(rank(point) * n_bins / length(point))
  errors <- stats::ave(errors, bin, FUN = function(x) {
    pmin(x, stats::quantile(x, 0.9, type = 1))
  })
  size <- as.vector(tapply(errors, bin, mean))
  # A model that fits its rows exactly says nothing of where it errs.
  if (mean(size) <= 1e-10 * stats::median(abs(y[known]))) {
    return(list(at = 0, size = 1))
  }
  scale <- list(at = as.vector(tapply(point, bin, stats::median)),
                size = pmax(size, mean(size) / 20))
  if (!is.null(by)) {
    scale$by <- learn_adjustment(by, take_rows(data, known), errors,
                                 scale_at(scale, point), mean(size) / 20)
  }
  scale
}

scale_at <- function(scale, point, data = NULL) {
  size <- if (length(scale$at) == 1) {
    rep(scale$size, length(point))
  } else {
    stats::approx(scale$at, scale$size, point, rule = 2, ties = "ordered")$y
  }
  if (is.null(scale[["by"]])) size else adjusted_size(scale$by, data, size)
}
