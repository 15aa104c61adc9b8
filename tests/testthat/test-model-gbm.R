test_that("gbm gives the probabilities of each of its classifiers", {
  skip_if_not_installed("gbm")
  withr::local_seed(1)
  rows <- transform(model_train, ill = as.integer(two) - 1)
  own <- \(model) drop(predict(model, model_new, 10, type = "response"))
  for (loss in c("bernoulli", "adaboost")) {
    model <- gbm::gbm(ill ~ x + log(z) + colour, loss, rows, n.trees = 10)
    expect_predictions(model, both_labels(own(model), 0:1), c("0", "1"),
                       own_na = TRUE)
  }
  model <- suppressWarnings(
    gbm::gbm(three ~ x + colour, "multinomial", rows, n.trees = 10)
  )
  expect_predictions(model, own(model), three_labels, own_na = TRUE)
  expect_info(model, quote(three), three_labels)
  model <- gbm::gbm(ill ~ x, "huberized", rows, n.trees = 2)
  expect_error(model_predictions(model, model_new),
               class = "afcp_error_model_probabilities")
})
