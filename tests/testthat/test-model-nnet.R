test_that("multinom and nnet predict two or several labels", {
  skip_if_not_installed("nnet")
  withr::local_seed(1)
  for (outcome in names(label_outcomes)) {
    labels <- label_outcomes[[outcome]]
    formula <- model_formula(outcome)
    models <- list(
      probs = nnet::multinom(formula, model_train, trace = FALSE),
      raw = nnet::nnet(formula, model_train, size = 2, trace = FALSE)
    )
    for (type in names(models)) {
      expected <- predict(models[[type]], model_new, type = type)
      if (outcome == "two") {
        expected <- both_labels(expected)
      }
      expect_predictions(models[[type]], expected, labels)
      expect_info(models[[type]], as.symbol(outcome), labels)
    }
  }
})

test_that("nnet predicts numbers", {
  skip_if_not_installed("nnet")
  withr::local_seed(1)
  model <- nnet::nnet(model_formula("amount"), model_train, size = 2,
                      linout = TRUE, trace = FALSE)
  expect_predictions(model, predict(model, model_new))
  expect_info(model, quote(amount))
})

test_that("multinom and nnet report a level that they dropped", {
  skip_if_not_installed("nnet")
  withr::local_seed(1)
  rows <- without_label()
  models <- suppressWarnings(list(
    nnet::multinom(three ~ x, rows, trace = FALSE),
    nnet::nnet(three ~ x, rows, size = 1, trace = FALSE)
  ))
  for (model in models) {
    expect_equal(colnames(model_predictions(model, model_new)),
                 c("low", "high"))
    expect_info(model, quote(three), three_labels)
  }
})

test_that("nnet(x, y) needs its matrix whole", {
  skip_if_not_installed("nnet")
  withr::local_seed(1)
  model <- nnet::nnet(dummy_matrix(model_train),
                      nnet::class.ind(model_train$three),
                      size = 2, softmax = TRUE, trace = FALSE)
  inputs <- dummy_matrix(model_new)
  expect_equal(model_predictions(model, data.frame(inputs = I(inputs))),
               bare_predictions(predict(model, inputs), three_labels))
  expect_info(model, NULL, three_labels)
  expect_snapshot_condition(model_predictions(model, model_new))
})

test_that("a butchered network keeps its labels", {
  skip_if_not_installed("nnet")
  skip_if_not_installed("butcher")
  withr::local_seed(1)
  models <- list(nnet::multinom(three ~ x, model_train, trace = FALSE),
                 nnet::nnet(three ~ x, model_train, size = 1, trace = FALSE))
  for (model in models) {
    own <- predict(model, model_new,
                   if (inherits(model, "multinom")) "probs" else "raw")
    expect_equal(model_predictions(butcher::butcher(model), model_new),
                 bare_predictions(own, three_labels))
  }
})
