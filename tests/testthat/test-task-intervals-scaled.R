# The scores are 1 to 9, so at alpha = 0.2 the threshold is 8.
scaled_rows <- data.frame(y = 10 + (1:9) * c(2, -4, 0.5), g = "a")
scaled_answers <- cbind(.pred = 10, .scale = rep(c(2, 4, 0.5), 3))

test_that("widths are in proportion to the scale, for every method", {
  new <- cbind(.scale = c(1, 0.25, NA, 1), .pred = c(0, 5, 1, NA))
  for (method in known_methods()) {
    fit <- method(scaled_answers, scaled_rows, "g", "y", alpha = 0.2)
    result <- predict(fit, scaled_rows[1:4, ], predictions = new)
    expect_identical(fit$score$name, "scaled")
    expect_equal(result$.pred, c(0, 5, NA, NA))
    expect_equal(result$.pred_lower, c(-8, 3, NA, NA))
    expect_equal(result$.pred_upper, c(8, 7, NA, NA))
  }
  expect_named(predict(fit, scaled_rows[0, ]),
               c(".pred", ".pred_lower", ".pred_upper", ".protected"))
})

test_that("an outcome whose score ties with the threshold is held", {
  set.seed(1)
  for (i in 1:30) {
    answers <- cbind(.pred = rnorm(1), .scale = rep(rexp(1), 9))
    rows <- data.frame(y = rep(rnorm(1), 9))
    fit <- marginal(answers, rows, outcome = "y")
    result <- predict(fit, rows, predictions = answers)
    expect_true(all(result$.pred_lower <= rows$y, rows$y <= result$.pred_upper))
  }
})

test_that("a scale must be named, finite, above 0 and complete", {
  fit_with <- function(answers) {
    marginal(answers, scaled_rows, outcome = "y", score = "scaled")
  }
  with_third <- function(scale) replace(scaled_answers, 12, scale)
  expect_error(fit_with(unname(scaled_answers)), "with_scale",
               class = "afcp_error_predictions")
  expect_error(fit_with(with_third(0)), "row 3",
               class = "afcp_error_predictions")
  expect_error(fit_with(with_third(Inf)), class = "afcp_error_infinite_values")
  expect_error(fit_with(with_third(NA)), class = "afcp_error_missing_values")
  expect_error(
    predict(fit_with(scaled_answers), scaled_rows,
            predictions = with_third(-1)),
    class = "afcp_error_predictions"
  )
})
