# Skipping the whole file would make testthat delete its snapshots.
skip_without_mlr3 <- function() {
  lapply(c("mlr3", "rpart"), skip_if_not_installed)
}

train_learner <- function(outcome, ...) {
  rows <- model_train[c("x", "z", "colour", outcome)]
  if (is.factor(rows[[outcome]])) {
    mlr3::lrn("classif.rpart", ...)$train(mlr3::as_task_classif(rows, outcome))
  } else {
    mlr3::lrn("regr.rpart", ...)$train(mlr3::as_task_regr(rows, outcome))
  }
}

test_that("mlr3 learners predict labels and numbers", {
  skip_without_mlr3()
  for (outcome in names(label_outcomes)) {
    labels <- label_outcomes[[outcome]]
    model <- train_learner(outcome, predict_type = "prob")
    expect_predictions(model, model$predict_newdata(model_new)$prob, labels,
                       own_na = TRUE)
    expect_info(model, as.symbol(outcome), labels)
  }
  model <- train_learner("amount")
  expect_predictions(model, model$predict_newdata(model_new)$response,
                     own_na = TRUE)
  expect_info(model, quote(amount))
})

test_that("a learner must be trained, and for probabilities", {
  skip_without_mlr3()
  expect_snapshot_condition(model_predictions(train_learner("two"), model_new))
  expect_snapshot_condition(
    model_predictions(mlr3::lrn("classif.rpart"), model_new)
  )
})
