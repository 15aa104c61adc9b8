test_that("an alpha just under 1 still keeps the lowest score", {
  # Rounding must not let all ten rows be missed: nine at most may be.
  fit <- fit_scores("marginal", as.double(1:9), data.frame(g = rep("a", 9)),
                    task = "outliers", alpha = 1 - 1e-13)
  result <- predict(fit, data.frame(g = c("a", "a")), predictions = c(1, 1.5))
  expect_identical(result$.outlier, c(FALSE, TRUE))
  expect_identical(tidy(fit)$missed, 8L)
})

test_that("a tail that equals the test's level is not significant", {
  # The new row is missed, and alone in one of two groups: 2 * 0.25.
  protected <- function(test_level) {
    fit <- afcp_groups(1:7, data.frame(g = rep("a", 7)), "g", score = "anomaly",
                       alpha = 0.25, test_level = test_level)
    quietly(predict(fit, data.frame(g = "b"), predictions = 8))$.protected
  }
  at_level <- 2 * pbinom(0, 1, 0.25, lower.tail = FALSE)
  expect_identical(protected(at_level), "none")
  expect_identical(protected(0.51), "g")
})

test_that("an empty set takes the first of the labels that tie for lowest", {
  fit <- fit_hundred("marginal", n_labels = 3)
  result <- predict(fit, data.frame(x = 1), predictions = cbind(300, 200, 200),
                    allow_empty = FALSE)
  expect_identical(as.character(result$.pred_set), "{2}")
})

test_that("thousands of distinct values each keep their own cell", {
  g <- paste0("site", 1:3000)
  # Each site's one calibration score is its number.
  fit <- fit_scores("exhaustive", as.double(1:3000), data.frame(g),
                    task = "outliers")
  p_values <- function(scores) {
    predict(fit, data.frame(g = rev(g)), predictions = scores)$.p_value
  }
  expect_identical(p_values(3000:1), rep(1, 3000))
  expect_identical(p_values(3000:1 + 0.5), rep(0.5, 3000))
})
