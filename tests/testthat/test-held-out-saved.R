rows <- withr::with_seed(1, noisy_rows(60))
whole <- lm(y ~ x, rows)
deleted <- unname(rows$y - residuals(whole) / (1 - hatvalues(whole)))

test_that("given predictions follow their rows, by the model's own record", {
  model <- out_of_fold(whole, deleted)
  expect_identical(held_for(model, rows[60:1, ]), rev(deleted))
  fit <- expect_silent(marginal(model, rows))
  expect_equal(sorted_scores(fit), sort(abs(rows$y - deleted)))
  expect_equal(predict(fit, rows)$.pred, unname(fitted(whole)))
  expect_error(marginal(model, noisy_rows(60)), class = "afcp_error_other_rows")
})

test_that("a model that records no rows needs `data`", {
  ask <- function(new_data) unname(predict(whole, new_data))
  expect_error(marginal(out_of_fold(ask, deleted), rows, outcome = "y"),
               class = "afcp_error_other_rows")
  expect_identical(
    held_for(out_of_fold(ask, deleted, data = rows), rows[60:1, ]), rev(deleted)
  )
  expect_error(out_of_fold(ask, deleted[-1], data = rows),
               class = "afcp_error_row_count")
  expect_error(out_of_fold(whole), class = "afcp_error_no_predictions")
})

test_that("`.row` puts predictions in order, and a wrong order warns", {
  saved <- data.frame(.pred = c(rev(deleted), deleted + 1),
                      .row = c(60:1, 1:60), y = c(rev(rows$y), rows$y))
  expect_identical(held_for(out_of_fold(whole, saved), rows), deleted)
  expect_error(out_of_fold(whole, saved, data = rows[60:1, ]),
               class = "afcp_error_other_rows")

  model <- withr::with_seed(1, cross_fit(stations ~ mag, quakes, lm))
  by_fold <- unlist(split(model$predictions, model$fold))
  expect_warning(marginal(out_of_fold(model$model, by_fold), quakes),
                 class = "afcp_warning_row_order")
  numbered <- data.frame(.row = 1:1000, .pred = by_fold)
  expect_warning(marginal(out_of_fold(model$model, numbered), quakes),
                 class = "afcp_warning_row_order")
  expect_error(marginal(out_of_fold(\(x) x$mag, by_fold), quakes, NULL, "mag"),
               "Give `out_of_fold", class = "afcp_error_other_rows")
})

test_that("forests give their out-of-bag predictions", {
  skip_if_not_installed("ranger")
  skip_if_not_installed("randomForest")
  set.seed(1)
  grow <- function(...) ranger::ranger(..., num.trees = 50, num.threads = 1)
  forest <- grow(Species ~ ., iris, probability = TRUE)
  expect_equal(held_for(out_of_fold(forest, data = iris), iris[100:1, ]),
               unname(forest$predictions[100:1, ]))
  forest <- ranger::ranger(am ~ wt, mtcars, probability = TRUE, num.trees = 50)
  expect_equal(out_of_fold(forest)$predictions[, "1"], forest$predictions[, 1])

  forest <- randomForest::randomForest(y ~ x, data = rows, ntree = 50)
  expect_equal(held_for(out_of_fold(forest), rows[60:1, ]),
               rev(unname(forest$predicted)))
  forest <- randomForest::randomForest(Species ~ ., iris, ntree = 50)
  expect_equal(out_of_fold(forest)$predictions[, 2], unname(forest$votes[, 2]))
})

test_that("a forest's rows are refused once they have been sorted", {
  skip_if_not_installed("ranger")
  set.seed(1)
  flowers <- iris
  forest <- ranger::ranger(Species ~ ., flowers, probability = TRUE,
                           num.trees = 50, num.threads = 1)
  # The second keeps every outcome in its place.
  for (sorted in list(150:1, order(iris$Species, iris$Sepal.Width))) {
    flowers <- iris[sorted, ]
    expect_error(out_of_fold(forest), class = "afcp_error_other_rows")
  }
})
