test_that("an alpha just under 1 still keeps the lowest score", {
  # Rounding must not let all ten rows be missed: nine at most may be.
  fit <- fit_scores("marginal", as.double(1:9), data.frame(g = rep("a", 9)),
                    task = "outliers", alpha = 1 - 1e-13)
  result <- predict(fit, data.frame(g = c("a", "a")), predictions = c(1, 1.5))
  expect_identical(result$.outlier, c(FALSE, TRUE))
  expect_identical(tidy(fit)$missed, 8L)
})

test_that("a tail that equals the test's level is not significant", {
  # The new row is missed, and a group of one among two: its tail is 2 * 0.25.
  protected <- function(test_level) {
    fit <- fit_scores("afcp_groups", as.double(1:7), data.frame(g = rep("a", 7)),
                      task = "outliers", alpha = 0.25, test_level = test_level)
    quietly(predict(fit, data.frame(g = "b"), predictions = 8))$.protected
  }
  at_level <- 2 * pbinom(0, 1, 0.25, lower.tail = FALSE)
  expect_identical(protected(at_level), "none")
  expect_identical(protected(0.51), "g")
})

test_that("many new rows with one value of the chosen attribute share a plan", {
  # Only g is ever selected, and its two values need different thresholds. Here
  # both give the same ranking, so g must still tell the plans apart.
  fit <- fit_hundred("afcp", task = "outliers", test_level = 1)
  for (values in list("a", "b", c("a", "b"))) {
    new <- data.frame(g = rep_len(values, 3000), parity = "odd")
    result <- predict(fit, new, predictions = rep(95, 3000))
    expect_identical(result$.outlier, new$g == "a")
  }
})
