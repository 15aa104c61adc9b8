train_booster <- function(label, ...) {
  inputs <- xgboost::xgb.DMatrix(dummy_matrix(model_train), label = label,
                                 nthread = 1)
  xgboost::xgb.train(list(nthread = 1, max_depth = 2, ...), inputs, nrounds = 3,
                     verbose = 0)
}

test_that("a booster's objective decides its labels", {
  expect_equal(booster_labels("binary:logistic", 0), c("0", "1"))
  expect_equal(booster_labels("multi:softprob", 3), c("0", "1", "2"))
  expect_equal(booster_labels("binary:logistic", 0, two_labels), two_labels)
  expect_null(booster_labels("reg:squarederror", 0))
  expect_snapshot_condition(booster_labels("multi:softmax", 3))
  expect_error(booster_labels("binary:logitraw", 0),
               class = "afcp_error_model_probabilities")
  expect_error(booster_labels("survival:cox", 0),
               class = "afcp_error_model_task")
})

test_that("xgb.train() predicts labels and numbers", {
  skip_if_not_installed("xgboost")
  inputs <- dummy_matrix(model_new)
  model <- train_booster(model_train$amount, objective = "reg:squarederror")
  expect_predictions(model, predict(model, inputs), own_na = TRUE)
  expect_info(model, NULL)

  model <- train_booster(as.integer(model_train$two) - 1,
                         objective = "binary:logistic")
  labels <- c("0", "1")
  expect_predictions(model, both_labels(predict(model, inputs), labels), labels,
                     own_na = TRUE)

  model <- train_booster(as.integer(model_train$three) - 1,
                         objective = "multi:softprob", num_class = 3)
  labels <- c("0", "1", "2")
  expected <- t(vapply(seq_len(nrow(inputs)), function(i) {
    as.vector(predict(model, inputs[i, , drop = FALSE]))
  }, numeric(3)))
  colnames(expected) <- labels
  expect_predictions(unserialize(serialize(model, NULL)), expected, labels,
                     own_na = TRUE)
  expect_info(model, NULL, labels)
})

test_that("xgboost() keeps the names of its labels", {
  skip_if_not_installed("xgboost", "3.0.0")
  for (outcome in names(label_outcomes)) {
    labels <- label_outcomes[[outcome]]
    model <- xgboost::xgboost(model_train[1:3], model_train[[outcome]],
                              nrounds = 3, nthreads = 1)
    expected <- predict(model, model_new[1:3])
    if (outcome == "two") {
      expected <- both_labels(expected)
    }
    expect_predictions(model, expected, labels, own_na = TRUE, recodes = FALSE)
    expect_info(model, NULL, labels)
  }
})

test_that("a logical outcome matches the labels 0 and 1", {
  skip_if_not_installed("xgboost")
  model <- train_booster(model_train$two == "ill",
                         objective = "binary:logistic")
  rows <- transform(model_new, ill = two == "ill")
  own <- predict(model, dummy_matrix(rows))
  expect_identical(
    predict(marginal(model, rows, outcome = "ill"), rows),
    predict(marginal(own, rows, outcome = "ill"), rows, predictions = own)
  )
})

test_that("a booster of quantiles gives the nearest two", {
  skip_if_not_installed("xgboost", "2.0.0")
  model <- train_booster(model_train$amount, objective = "reg:quantileerror",
                         quantile_alpha = c(0.1, 0.3, 0.9))
  expect_quantiles(model, predict(model, dummy_matrix(model_new))[, -2])
  expect_error(model_predictions(model, model_new), "cqr",
               class = "afcp_error_model_quantiles")
})
