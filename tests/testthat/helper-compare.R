# Rows whose outcome is ten times as noisy in the group "hard".
noisy_rows <- function(n) {
  g <- sample(c("easy", "hard"), n, replace = TRUE, prob = c(0.8, 0.2))
  x <- stats::runif(n)
  data.frame(id = seq_len(n), x = x, g = g, h = sample(c("a", "b"), n, TRUE),
             y = x + stats::rnorm(n, sd = ifelse(g == "hard", 1, 0.1)))
}

small_comparison <- function(..., data = noisy_rows, n = 200, repetitions = 3,
                             methods = c("marginal", "afcp")) {
  compare_methods(y ~ x, data, c("g", "h"), ..., n = n, methods = methods,
                  repetitions = repetitions)
}

# A learner that fits lm(), and adds to `log$seen` the rows that it trains on
# and each set of rows that it is asked about.
spying_learner <- function(log, formula = y ~ x) {
  function(ignored, data) {
    log$seen <- c(log$seen, list(data))
    model <- stats::lm(formula, data)
    function(new_data) {
      log$seen <- c(log$seen, list(new_data))
      unname(stats::predict(model, new_data))
    }
  }
}

# A comparison whose figures are known. The model predicts 0, and the outcome is
# 1 in calibration, so every interval is [-1, 1]. Of the test rows it covers all
# 6 of group "a" and 1 of the 4 of group "b".
known_comparison <- function(...) {
  compare_methods(
    y ~ 1, data.frame(y = 1, g = rep(c("a", "b"), 100)), "g", ...,
    learner = function(formula, data) function(rows) rep(0, nrow(rows)),
    test_data = data.frame(y = rep(c(0, 5), c(7, 3)),
                           g = rep(c("a", "b"), c(6, 4))),
    score = "residual", n = c(100, 200), repetitions = 2
  )
}
