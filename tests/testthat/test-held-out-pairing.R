rows <- withr::with_seed(1, noisy_rows(60))
whole <- lm(y ~ x, rows)
deleted <- unname(rows$y - residuals(whole) / (1 - hatvalues(whole)))

test_that("rows that are later sorted in place keep their own predictions", {
  skip_if_not_installed("data.table")
  table <- data.table::as.data.table(rows)
  crossed <- cross_fit(y ~ x, table, lm, folds = 60)
  models <- list(crossed, out_of_fold(whole, deleted, data = table),
                 with_scale(crossed, table))
  data.table::setorderv(table, "y")
  for (model in models) {
    expect_equal(as.matrix(held_for(model, table))[, 1], deleted[table$id])
  }
})

test_that("saved outcomes show that the model's rows are in another order", {
  saved <- data.frame(.pred = deleted, .row = 1:60, y = rows$y)
  expect_equal(held_for(out_of_fold(whole, saved), rows), deleted)
  refitted <- lm(y ~ x, rows[order(rows$x), ])
  for (predictions in list(saved, saved[-2])) {
    expect_error(marginal(out_of_fold(refitted, predictions), rows), "outcomes",
                 class = "afcp_error_other_rows")
  }
})

test_that("a forest's error shows that its workflow's rows have moved", {
  skip_if_not_installed("workflows")
  skip_if_not_installed("ranger")
  set.seed(1)
  forest <- generics::fit(
    workflows::workflow(y ~ x, parsnip::rand_forest("regression", trees = 40)),
    rows
  )
  model <- out_of_fold(forest)
  expect_equal(held_for(model, rows[60:1, ]),
               rev(forest$fit$fit$fit$predictions))
  # What sorting a data.table does to the columns that the workflow shares.
  for (part in c("predictors", "outcomes")) {
    model$model$pre$mold[[part]] <- forest$pre$mold[[part]][60:1, ]
  }
  expect_error(marginal(model, rows), class = "afcp_error_other_rows")
})

test_that("an object saved without outcomes still calibrates", {
  model <- out_of_fold(whole, deleted, data = rows)
  model$outcomes <- NULL
  expect_equal(sorted_scores(marginal(model, rows)),
               sort(abs(rows$y - deleted)))
})
