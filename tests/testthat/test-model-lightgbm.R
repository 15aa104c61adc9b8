test_that("lightgbm reads dummies or codes, and keeps its labels", {
  skip_if_not_installed("lightgbm", "4.0.0")
  train <- function(inputs, y, ...) {
    lightgbm::lightgbm(inputs(model_train), model_train[[y]], nrounds = 10,
                       verbose = -1, num_threads = 1, ...)
  }
  model <- train(dummy_matrix, "three")
  expect_predictions(model, predict(model, dummy_matrix(model_new)),
                     three_labels, own_na = TRUE)
  for (first in 0:1) {
    codes <- \(rows) cbind(x = rows$x, colour = unclass(rows$colour) - first)
    for (categorical in list(NULL, "colour")) {
      model <- train(codes, "two", categorical_feature = categorical)
      expect_equal(model_predictions(model, model_new),
                   both_labels(predict(model, codes(model_new))))
    }
  }
  model <- train(dummy_matrix, "three", objective = "multiclassova")
  own <- predict(model, dummy_matrix(model_new))
  expect_equal(model_predictions(model, model_new),
               bare_predictions(own / rowSums(own), three_labels))
})

test_that("lightgbm warns where its codes could count from 0 or from 1", {
  skip_if_not_installed("lightgbm", "4.0.0")
  for (first in 0:1) {
    # The codes are 1 and 2 either way.
    rows <- model_train[(unclass(model_train$colour) - first) %in% 1:2, ]
    model <- lightgbm::lightgbm(cbind(colour = unclass(rows$colour) - first),
                                rows$amount, nrounds = 2, verbose = -1,
                                num_threads = 1)
    expect_warning(fit <- marginal(model, model_new, outcome = "amount"),
                   class = "afcp_warning_assumed_codes")
    expect_silent(predict(fit, model_new))
  }
})
