scale_warnings <- function(p, y) {
  warning_classes(marginal(\(rows) rows$p, data.frame(p, y), outcome = "y",
                           score = "residual"))
}

test_that("predictions that are plainly off the outcome's scale warn", {
  withr::local_seed(1)
  x <- rnorm(200)
  cases <- list(
    log = list(5 + x / 2, exp(5 + x / 2 + rnorm(200, sd = 0.3))),
    heavy_log = list(5 + x, exp(5 + x + rnorm(200, sd = 2))),
    root = list(5 + x, (5 + x + rnorm(200))^2),
    rate = list(exp(x / 3), rpois(200, runif(200, 2, 10) * exp(x / 3))),
    log_link = list(1 + x / 3, rpois(200, exp(1 + x / 3))),
    logit_link = list(x, rbinom(200, 10, plogis(x)) / 10),
    not_undone = list(exp(5 + x / 2), 5 + x / 2 + rnorm(200)),
    units = list(100 * x, x + rnorm(200))
  )
  for (case in cases) {
    expect_identical(do.call(scale_warnings, case), "afcp_warning_off_scale")
  }
  expect_snapshot_condition(
    marginal(\(rows) log(rows$y), data.frame(y = 101:200), outcome = "y")
  )
})

test_that("a model that is merely weak does not", {
  withr::local_seed(1)
  outcomes <- list(
    rnorm, \(n) rlnorm(n, 0, 2), \(n) rpois(n, 0.2), \(n) rt(n, 2),
    \(n) rbinom(n, 1, 0.05) * rlnorm(n, 7), \(n) 100 - rbinom(n, 1, 0.1) * 50
  )
  alarms <- 0
  for (draw in outcomes) {
    for (n in rep(c(20, 100, 1000), 5)) {
      training <- draw(200)
      noise <- rnorm(n, sd = sd(training) / 5)
      centre <- mean(training)
      for (p in list(centre, median(training), centre + noise)) {
        alarms <- alarms + isTRUE(is_off_scale(rep_len(p, n), draw(n)))
      }
    }
  }
  expect_identical(alarms, 0)
})
