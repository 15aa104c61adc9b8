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

test_that("lme4 gives a new group the population's prediction", {
  skip_if_not_installed("lme4")
  model <- lme4::glmer(two ~ x + (1 | colour), model_train, binomial, nAGQ = 0)
  expect_predictions(model, both_labels(plogis(predict(model, model_new))),
                     two_labels)
  expect_info(model, quote(two), two_labels)
  expect_equal(model_predictions(model, data.frame(x = 0, colour = "pink")),
               both_labels(plogis(lme4::fixef(model)[[1]])))
  expect_warning(marginal(model, model_train),
                 class = "afcp_warning_training_rows")
})

test_that("quantreg gives the nearest two of its quantiles, or its median", {
  skip_if_not_installed("quantreg")
  model <- quantreg::rq(log(amount) ~ x + colour, c(0.1, 0.5, 0.9), model_train,
                        method = "fn")
  own <- predict(model, model_new)
  expect_predictions(model, own[, 2])
  colnames(own) <- c("lower", "", "upper")
  expect_predictions(model, own, quantile_columns, quantiles = c(0.05, 0.95))
  expect_info(model, quote(log(amount)))
  expect_error(
    marginal(quantreg::rq(amount ~ x, 0.9, model_train, method = "fn"),
             model_new, score = "cqr"),
    class = "afcp_error_model_quantiles"
  )
})

test_that("kernlab predicts from a formula or a matrix", {
  skip_if_not_installed("kernlab")
  withr::local_seed(1)
  for (y in names(label_outcomes)) {
    model <- kernlab::ksvm(model_formula(y), model_train, prob.model = TRUE)
    own <- kernlab::predict(model, model_new, type = "probabilities")
    expect_predictions(model, own, label_outcomes[[y]])
    expect_info(model, as.symbol(y), label_outcomes[[y]])
  }
  model <- kernlab::ksvm(dummy_matrix(model_train), model_train$amount)
  expect_predictions(model, kernlab::predict(model, dummy_matrix(model_new)))
  expect_error(
    model_predictions(kernlab::ksvm(two ~ x, model_train), model_new),
    class = "afcp_error_model_probabilities"
  )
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
