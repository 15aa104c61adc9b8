svm_probabilities <- function(model, rows) {
  attr(predict(model, rows, probability = TRUE), "probabilities")
}

test_that("svm predicts labels in the factor's order", {
  skip_if_not_installed("e1071")
  withr::local_seed(1)
  for (outcome in names(label_outcomes)) {
    labels <- label_outcomes[[outcome]]
    model <- e1071::svm(model_formula(outcome), model_train, probability = TRUE)
    expect_predictions(model, svm_probabilities(model, model_new), labels)
    expect_info(model, as.symbol(outcome), labels)

    model <- e1071::svm(dummy_matrix(model_train), model_train[[outcome]],
                        probability = TRUE)
    expect_predictions(model, svm_probabilities(model, dummy_matrix(model_new)),
                       labels)
    expect_info(model, NULL, labels)
  }
})

test_that("svm predicts numbers from transformed predictors", {
  skip_if_not_installed("e1071")
  model <- e1071::svm(log(amount) ~ colour + x + factor(z > 0.5), model_train)
  expect_predictions(model, predict(model, model_new))
  expect_info(model, quote(log(amount)))
})

test_that("svm never miscodes an interaction", {
  skip_if_not_installed("e1071")
  model <- e1071::svm(amount ~ colour * x, model_train)
  expect_predictions(model, predict(model, model_new), recodes = FALSE)

  model$xlevels <- NULL
  colnames(model$SV) <- make.names(colnames(model$SV))
  text <- transform(model_new, colour = as.character(colour))
  expect_error(model_predictions(model, text),
               class = "afcp_error_model_levels")
})

test_that("svm ignores a missing value in a column that it does not use", {
  skip_if_not_installed("e1071")
  model <- e1071::svm(amount ~ x, model_train)
  expect_equal(model_predictions(model, transform(model_new, z = NA)),
               unname(predict(model, model_new)))
})

test_that("svm reports a level that it dropped", {
  skip_if_not_installed("e1071")
  withr::local_seed(1)
  model <- e1071::svm(three ~ x, without_label(), probability = TRUE)
  expect_predictions(model, svm_probabilities(model, model_new),
                     c("low", "high"))
  expect_info(model, quote(three), three_labels)
})

test_that("an svm without probabilities is refused", {
  skip_if_not_installed("e1071")
  expect_snapshot_condition(
    model_predictions(e1071::svm(two ~ x, model_train), model_new)
  )
  expect_snapshot_condition(
    model_predictions(e1071::svm(model_train[1:2]), model_new)
  )
})

test_that("a fit of an svm refuses a lone category that it never saw", {
  skip_if_not_installed("e1071")
  fit <- marginal(e1071::svm(amount ~ colour + two, model_train), model_new)
  new <- function(colour, two) data.frame(colour, two)
  expect_silent(predict(fit, new("red", "well")))
  expect_error(predict(fit, new("red", "Ill")),
               class = "afcp_error_model_levels")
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
