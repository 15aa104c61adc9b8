test_that("glmnet and cv.glmnet predict labels and numbers from dummies", {
  skip_if_not_installed("glmnet")
  withr::local_seed(1)
  families <- c(two = "binomial", three = "multinomial", amount = "poisson")
  for (outcome in names(families)) {
    labels <- label_outcomes[[outcome]]
    arguments <- list(dummy_matrix(model_train), model_train[[outcome]],
                      family = families[[outcome]])
    models <- list(
      do.call(glmnet::glmnet, c(arguments, lambda = 0.01)),
      do.call(glmnet::cv.glmnet, c(arguments, nfolds = 3, nlambda = 10))
    )
    for (model in models) {
      expected <- drop(predict(model, dummy_matrix(model_new),
                               type = "response"))
      if (outcome == "two") {
        expected <- both_labels(expected)
      }
      expect_predictions(model, expected, labels)
      expect_info(model, NULL, labels)
    }
  }
})

test_that("glmnet takes a matrix without names only whole", {
  skip_if_not_installed("glmnet")
  model <- glmnet::glmnet(unname(dummy_matrix(model_train)), model_train$amount,
                          lambda = 0.01)
  inputs <- unname(dummy_matrix(model_new))
  expect_equal(model_predictions(model, data.frame(inputs = I(inputs))),
               as.vector(predict(model, inputs)))
  expect_error(model_predictions(model, model_new),
               class = "afcp_error_model_columns")
})

test_that("glmnet needs one lambda", {
  skip_if_not_installed("glmnet")
  model <- glmnet::glmnet(dummy_matrix(model_train), model_train$amount,
                          lambda = c(0.1, 0.01))
  expect_snapshot_condition(model_predictions(model, model_new))
})

test_that("labels that a family object forgets are read in their order", {
  skip_if_not_installed("glmnet")
  model <- glmnet::glmnet(dummy_matrix(model_train), model_train$two,
                          binomial(), lambda = 0.01)
  own <- both_labels(predict(model, dummy_matrix(model_new), type = "response"))
  expect_identical(
    predict(marginal(model, model_new, outcome = "two"), model_new),
    predict(marginal(own, model_new, outcome = "two"), model_new,
            predictions = own)
  )
})

test_that("a factor's own contrasts are respected, and kept for new rows", {
  skip_if_not_installed("glmnet")
  coded <- function(rows) {
    transform(rows, colour = C(factor(as.integer(colour)), "contr.sum"))
  }
  for (formula in c(~ x + colour, ~ 0 + x + colour)) {
    inputs <- \(rows) model.matrix(formula, coded(rows))
    model <- glmnet::glmnet(inputs(model_train), model_train$amount,
                            lambda = 0.01)
    fit <- marginal(model, coded(model_new), outcome = "amount")
    plain <- transform(model_new, colour = as.integer(colour))
    expect_equal(predict(fit, plain)$.pred,
                 as.vector(predict(model, inputs(model_new))))
  }
})
