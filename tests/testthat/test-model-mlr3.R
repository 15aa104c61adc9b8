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

test_that("a learner gets its offset, and gives its quantiles", {
  skip_if_not_installed("mlr3learners", "0.10.0")
  skip_if_not_installed("ranger")
  withr::local_seed(1)
  task <- mlr3::as_task_regr(model_train[c("x", "z", "amount")], "amount")
  forest <- mlr3learners::LearnerRegrRanger$new()
  forest$configure(num.trees = 10, predict_type = "quantiles",
                   quantiles = c(0.05, 0.5, 0.95), quantile_response = 0.5)
  forest$train(task)
  expect_quantiles(forest, forest$predict_newdata(model_new)$quantiles[, -2])

  task$set_col_roles("z", "offset")
  model <- mlr3learners::LearnerRegrLM$new()$train(task)
  expect_equal(model_predictions(model, model_new),
               unname(predict(lm(amount ~ x + offset(z), model_train),
                              model_new)))
})

test_that("a learner from resample() predicts as it did there", {
  skip_without_mlr3()
  skip_if_not_installed("mlr3learners")
  withr::local_seed(1)
  learners <- list(
    amount = mlr3::lrn("regr.rpart"),
    three = mlr3::lrn("classif.rpart"),
    two = mlr3learners::LearnerClassifLogReg$new()
  )
  for (y in names(learners)) {
    rows <- model_train[c("x", "colour", y)]
    labels <- label_outcomes[[y]]
    as_task <- if (y == "amount") mlr3::as_task_regr else mlr3::as_task_classif
    learners[[y]]$predict_type <- if (is.null(labels)) "response" else "prob"
    capture.output(
      result <- mlr3::resample(as_task(rows, y), learners[[y]],
                               mlr3::rsmp("holdout"), store_models = TRUE)
    )
    own <- result$prediction()
    given <- model_predictions(result$learners[[1]], rows[own$row_ids, ])
    expect_equal(bare_predictions(given, labels),
                 bare_predictions(own$data$prob %||% own$response, labels))
  }
})
