test_that("randomForest predicts from a formula or from x and y", {
  skip_if_not_installed("randomForest")
  withr::local_seed(1)
  for (outcome in c("two", "three", "amount")) {
    labels <- label_outcomes[[outcome]]
    type <- if (is.null(labels)) "response" else "prob"
    model <- randomForest::randomForest(model_formula(outcome), model_train,
                                        ntree = 10)
    expect_predictions(model, predict(model, model_new, type), labels)
    expect_info(model, as.symbol(outcome), labels)

    model <- randomForest::randomForest(model_train[1:3],
                                        model_train[[outcome]], ntree = 10)
    expect_predictions(model, predict(model, model_new, type), labels)
    expect_info(model, NULL, labels)
  }
})

test_that("randomForest never codes text by the rows at hand", {
  skip_if_not_installed("randomForest")
  withr::local_seed(1)
  as_text <- function(rows) transform(rows, colour = as.character(colour))
  model <- randomForest::randomForest(amount ~ x + colour, as_text(model_train),
                                      ntree = 10)
  expect_snapshot_condition(model_predictions(model, as_text(model_new)))

  sorted <- transform(as_text(model_new), colour = factor(colour))
  expect_equal(model_predictions(model, sorted[3, ]),
               predict(model, as_text(model_new))[[3]])
  expect_snapshot_condition(
    model_predictions(model, transform(sorted, x = factor(x)))
  )

  as_ordered <- function(rows) transform(rows[1:3], colour = as.ordered(colour))
  model <- randomForest::randomForest(as_ordered(model_train),
                                      model_train$amount, ntree = 10)
  expect_predictions(model, predict(model, as_ordered(model_new)))
})
