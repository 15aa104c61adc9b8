test_that("neither a scale nor `.pred` gives away a row's own error", {
  set.seed(1)
  cells <- data.frame(g = rep(c("a", "b"), 100), z = rnorm(200), y = rnorm(200))
  # The first ties the final predictions, and the second nearly does.
  learners <- list(lm, function(formula, data) {
    centre <- mean(data$y)
    function(new_data) centre + new_data$z / 1e4
  })
  for (learner in learners) {
    model <- cross_fit(y ~ g, cells, learner, folds = 200)
    errors <- abs(cells$y - model$predictions[, 1])
    scale <- with_scale(model, cells)$predictions[, ".scale"]
    expect_lt(cor(errors, scale), 0.3)

    # A fit from the same scores, whose groups are the final predictions.
    final <- model_predictions(model, cells)
    given <- cbind(cells, final)
    by_hand <- equalized(model$predictions, given, "final", "y")
    expect_equal(predict(equalized(model, cells, ".pred"), cells)$.pred_upper,
                 predict(by_hand, given, predictions = final)$.pred_upper)
  }
})

test_that("a flexible model's held-out predictions stay the ones to sort by", {
  set.seed(1)
  y <- rnorm(300)
  held <- rnorm(300, sd = 0.3)
  expect_false(any(needs_final(held, (held + y) / 2, y)))
  expect_false(any(needs_final(held, round(y), y)))
})
