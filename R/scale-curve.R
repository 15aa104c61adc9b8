# The typical `size` of an error `at` some predictions, and with `by` a model
# that adjusts it.
learn_scale <- function(point, y, data, by) {
  known <- which(!is.na(point) & !is.na(y))
  if (length(known) == 0) {
    abort_afcp("{.arg data} has no rows to learn a scale from.", "no_rows")
  }
  point <- point[known]
  errors <- abs(y[known] - point)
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
  if (is.null(by)) {
    return(scale)
  }
  rows <- with_log_scale(take_rows(data, known), scale_at(scale, point))
  scale$by <- with_context(fit_adjustment(by, rows, errors),
                           "Can't fit the scale to {.arg by}.", "formula")
  scale$bounds <- pmax(range(stats::fitted(scale$by)), mean(size) / 20)
  scale
}

with_log_scale <- function(rows, size) {
  rows$.log_scale <- log(size)
  rows
}

# Poisson's equations suit any outcome that is 0 or more, and converge readily.
fit_adjustment <- function(by, rows, errors) {
  rows <- rows[intersect(names(rows), c(all.vars(by), ".log_scale"))]
  rows$.error <- errors
  formula <- rlang::new_formula(
    quote(.error), call("+", quote(offset(.log_scale)), by[[2]]),
    environment(by)
  )
  stats::glm(formula, stats::quasipoisson(), rows, na.action = stats::na.omit)
}

scale_at <- function(scale, point, data = NULL) {
  size <- if (length(scale$at) == 1) {
    rep(scale$size, length(point))
  } else {
    stats::approx(scale$at, scale$size, point, rule = 2, ties = "ordered")$y
  }
  if (is.null(scale[["by"]]) || length(point) == 0) {
    return(size)
  }
  rows <- with_log_scale(without_unseen(data, scale$by$xlevels), size)
  adjusted <- pmin(pmax(model_predictions(scale$by, rows), scale$bounds[1]),
                   scale$bounds[2])
  ifelse(is.na(adjusted), size, adjusted)
}

# A rare category can be absent from the rows, or the folds, that gave a scale.
without_unseen <- function(data, levels) {
  for (name in intersect(names(levels), names(data))) {
    data[[name]] <- factor(recode_factor(data[[name]], levels[[name]], name),
                           levels[[name]], ordered = is.ordered(data[[name]]))
  }
  data
}
