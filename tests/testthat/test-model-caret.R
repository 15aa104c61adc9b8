# caret attaches packages as it trains.
train_once <- function(...) {
  withr::local_seed(1)
  suppressPackageStartupMessages(
    caret::train(..., trControl = caret::trainControl("none"))
  )
}

forest_grid <- data.frame(mtry = 2, splitrule = "extratrees", min.node.size = 5)

test_that("caret predicts from a formula or from x and y", {
  lapply(c("caret", "rpart", "ranger"), skip_if_not_installed)
  for (outcome in c("two", "three", "amount")) {
    labels <- label_outcomes[[outcome]]
    type <- if (is.null(labels)) "raw" else "prob"
    model <- train_once(model_formula(outcome), model_train, method = "rpart",
                        preProcess = "scale", tuneGrid = data.frame(cp = 0.01))
    expect_predictions(model, predict(model, model_new, type), labels,
                       own_na = TRUE)
    expect_info(model, as.symbol(outcome), labels)

    model <- train_once(model_train[1:3], model_train[[outcome]],
                        method = "rpart", tuneGrid = data.frame(cp = 0.01))
    expect_predictions(model, predict(model, model_new, type), labels,
                       own_na = TRUE)
    expect_info(model, NULL, labels)
  }
})

test_that("caret predicts from a recipe", {
  lapply(c("caret", "rpart", "ranger"), skip_if_not_installed)
  skip_if_not_installed("recipes")
  recipe <- recipes::recipe(model_formula("amount"), model_train)
  model <- train_once(recipe, model_train, method = "lm")
  expect_equal(model_predictions(model, model_new),
               unname(predict(model, model_new)))
  expect_info(model, quote(amount))
  expect_warning(warn_if_trained_on(model, model_train),
                 class = "afcp_warning_training_rows")
})

test_that("caret gives a forest's quantiles, and codes its text", {
  lapply(c("caret", "rpart", "ranger"), skip_if_not_installed)
  text <- transform(model_train[1:3], colour = as.character(colour))
  model <- train_once(text, model_train$amount, method = "ranger",
                      tuneGrid = forest_grid, num.trees = 10, quantreg = TRUE)
  sorted <- transform(model_new, colour = factor(as.character(colour)))
  expected <- predict(model$finalModel, sorted, type = "quantiles",
                      quantiles = c(0.1, 0.8))$predictions
  colnames(expected) <- c("lower", "upper")
  expect_predictions(model, expected, colnames(expected), own_na = TRUE,
                     quantiles = c(0.1, 0.8))
})

test_that("caret names classProbs when a method needs it", {
  lapply(c("caret", "rpart", "ranger"), skip_if_not_installed)
  model <- train_once(two ~ x + z, model_train, method = "ranger",
                      tuneGrid = forest_grid, num.trees = 2)
  expect_snapshot_condition(model_predictions(model, model_new))
})

test_that("caret's training rows are recognised", {
  lapply(c("caret", "rpart", "ranger"), skip_if_not_installed)
  model <- train_once(log(amount) ~ x + colour, model_train, method = "lm")
  expect_warning(warn_if_trained_on(model, model_train[1:30, ]),
                 class = "afcp_warning_training_rows")
  expect_silent(warn_if_trained_on(model, model_new))
})
