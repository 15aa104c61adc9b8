# Rows whose score is uniform in every task. The prediction of `y` is `zero`.
weekly_rows <- function(n, week = 0, sites = c("a", "b")) {
  score <- stats::runif(n)
  data.frame(week, y = score * sample(c(-1, 1), n, TRUE), zero = 0, no = score,
             yes = score, site = sample(sites, n, TRUE),
             age = stats::runif(n, 20, 80), w = stats::rexp(n),
             person = sample(60, n, TRUE), is_odd = stats::runif(n) < 0.1,
             label = sample(c("no", "yes"), n, TRUE))
}

weekly_columns <- list(intervals = "zero", outliers = "no",
                       labels = c(no = "no", yes = "yes"))

weekly_fit <- function(task = "intervals", method = equalized,
                       rows = weekly_rows(600), ...) {
  method(\(rows) prediction_matrix(rows, weekly_columns[[task]]), rows, "site",
         outcome = switch(task, intervals = "y", labels = "label"),
         score = switch(task, outliers = "anomaly", labels = "precomputed"),
         ...)
}

# Each week has `n` rows at site "a", of which `missed` are far too high.
counted_weeks <- function(missed, n) {
  n <- rep_len(n, length(missed))
  data.frame(week = rep(seq_along(n), n), site = "a", zero = 0,
             y = 9 * (sequence(n) <= rep(missed, n)))
}

# Site "b" is missed far too often from week 4 on.
drifting_weeks <- function() {
  rows <- weekly_rows(1600, rep(1:8, each = 200))
  scores <- c("y", "no", "yes")
  rows[scores] <- rows[scores] * (1 + (rows$site == "b" & rows$week >= 4) / 2)
  rows
}
