# The limits in ?"afcp-limits" that no other file shows.
test_that("rows from another population lose coverage, with no warning", {
  fit <- fit_hundred("partial_equalized")
  shifted <- transform(hundred_groups(), y = 1)
  result <- expect_silent(
    assess_coverage(fit, shifted, predictions = cbind(101:200))
  )
  expect_identical(result$coverage[1], 0)
})

test_that("training rows go unnoticed behind a function or predictions", {
  model <- lm(stations ~ mag + depth, quakes)
  expect_warning(marginal(model, quakes), class = "afcp_warning")
  ask <- function(new_data) predict(model, new_data)
  expect_silent(marginal(ask, quakes, outcome = "stations"))
  expect_silent(marginal(ask(quakes), quakes, outcome = "stations"))
})

test_that("a frozen summary depends on the calibration rows", {
  group_of_five <- function(x) {
    fit <- marginal(x, data.frame(x), ~ I(x > median(x)), score = "anomaly")
    assess_coverage(fit, data.frame(x = 5, odd = FALSE), predictions = 0,
                    outlier = "odd")$group[2]
  }
  expect_identical(group_of_five(0:8), "TRUE")
  expect_identical(group_of_five(1:9), "FALSE")
})

test_that("one calibration sample can cover less than the target", {
  # The population is 1 to 100, and this sample's threshold is its largest, 45.
  fit <- marginal(5 * 1:9, data.frame(x = 1:9), score = "anomaly")
  result <- predict(fit, data.frame(x = 1:100), predictions = 1:100)
  expect_identical(mean(!result$.outlier), 0.45)
})

test_that("a clean verdict can hide a small group, or an intersection", {
  small <- data.frame(g = 1:100 %in% c(1:7, 98:100))
  audit <- tidy(fit_hundred("afcp_groups", groups = small))
  expect_identical(audit$coverage[2], 0.7)
  expect_false(any(audit$flagged))

  # The 20 missed rows of 200 are all those in which a and b agree.
  crossed <- data.frame(a = rep(c(TRUE, FALSE), 100))
  crossed$b <- xor(crossed$a, 1:200 <= 180)
  n_flagged <- function(sensitive) {
    glance(afcp_groups(1:200, crossed, sensitive, score = "anomaly"))$n_flagged
  }
  expect_identical(n_flagged(~ a + b), 0L)
  expect_identical(n_flagged(~ a * b), 2L)
})

test_that("one infinite interval makes its groups' mean size infinite", {
  fit <- fit_hundred("partial_equalized", task = "intervals")
  new <- data.frame(g = c("a", "c"), parity = "odd", y = 0)
  result <- quietly(assess_coverage(fit, new, predictions = matrix(0, 2, 2)))
  expect_equal(result$size, c(Inf, 182, Inf, Inf))
})

test_that("an outlier's p-value is not adjusted for the number of tests", {
  fit <- fit_hundred("marginal", task = "outliers")
  many <- predict(fit, data.frame(x = 1:500), predictions = rep(100.5, 500))
  expect_identical(many$.p_value, rep(1 / 101, 500))
})

test_that("an interval holds an outcome whose score ties with its threshold", {
  withr::local_seed(1)
  # Tenths are not exact, so prediction + threshold often rounds to the inside.
  n_rounded <- 0
  for (i in 1:50) {
    predicted <- round(runif(1, -9, 9), 1)
    y <- round(runif(1, -9, 9), 1)
    data <- data.frame(y = rep(y, 9))
    fit <- marginal(rep(predicted, 9), data, outcome = "y", score = "residual")
    result <- predict(fit, data[1, , drop = FALSE], predictions = predicted)
    plain <- predicted + c(-1, 1) * abs(y - predicted)
    expect_true(result$.pred_lower <= y && y <= result$.pred_upper)
    expect_equal(c(result$.pred_lower, result$.pred_upper), plain,
                 tolerance = 1e-14)
    n_rounded <- n_rounded + (y < plain[1] || y > plain[2])
  }
  expect_gt(n_rounded, 0)
})
