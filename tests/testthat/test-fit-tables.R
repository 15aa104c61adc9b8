# With every prediction 0, the outcomes are the scores.
fit_residuals <- function(scores, ...) {
  marginal(0 * scores, data.frame(y = scores), outcome = "y",
           score = "residual", ...)
}

threshold_of <- function(...) {
  predict(fit_residuals(...), people[1, ], predictions = 0)$.pred_upper
}

test_that("rounding in alpha moves no threshold", {
  # 0.18 * 150 is 27, and the 27th largest of 1 to 149 is 123.
  expect_identical(threshold_of(1:149, alpha = 0.18), 123)
  expect_identical(threshold_of(1:19, alpha = 1 - 0.9), 18)
  expect_identical(threshold_of(1:19, alpha = 0.1), 18)
  expect_identical(threshold_of(1:99, alpha = 0.29), 71)
  expect_silent(fit_residuals(1:9, alpha = 1 - 0.9))
})

test_that("a score that ties with the threshold is kept", {
  fit <- marginal(rep(5, 19), people[1:19, ], score = "anomaly")
  result <- predict(fit, people[1:2, ], predictions = c(5, 5 + 1e-12))
  expect_identical(result$.outlier, c(FALSE, TRUE))
  expect_equal(result$.p_value, c(1, 1 / 20))
})

test_that("too few rows give full results, and the number needed", {
  expect_identical(threshold_of(1:9), 9)
  expect_identical(quietly(threshold_of(1:8)), Inf)
  expect_snapshot_condition(fit_residuals(1:8))
  expect_snapshot_condition(fit_residuals(1:500, alpha = 1e-4))

  expect_snapshot_condition(fit_people(people[1:8, ], method = "afcp"))
  fit <- quietly(fit_people(people[1:8, ], method = "afcp"))
  expect_identical(predict_people(fit)$.set_size, rep(2L, 12))

  expect_snapshot_condition(marginal(1:3, people[1:3, ], score = "anomaly"))
})

test_that("by label, each label needs enough rows", {
  expect_snapshot_condition(fit_people(people[1:20, ], by_label = TRUE))
  fit <- quietly(fit_people(people[1:20, ], NULL, by_label = TRUE,
                            method = "marginal"))
  expect_true(all(set_contains(predict_people(fit)$.pred_set, "yes")))
})
