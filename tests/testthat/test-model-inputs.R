exposed_rows <- function(n, seed) {
  withr::local_seed(seed)
  rows <- data.frame(x = rnorm(n), years = runif(n, 5, 50), g = gl(5, 1, n))
  transform(rows, y = rpois(n, years * exp(x / 3 + as.integer(g) / 5 - 1)))
}
exposed <- exposed_rows(150, seed = 1)

expect_fitted <- function(model, own = fitted(model)) {
  expect_equal(model_predictions(model, exposed), as.vector(own),
               tolerance = 1e-6)
}

test_that("an offset argument is part of the predictions", {
  expect_fitted(glm(y ~ x, poisson, exposed, offset = log(years)))
  expect_fitted(glm(y ~ x, poisson, exposed, offset = log(exposed$years)))
  expect_fitted(lm(y ~ offset(x), exposed, offset = years))
  error <- expect_error(
    model_predictions(lm(y ~ x, exposed, offset = rep(1, 150)), exposed),
    class = "afcp_error_model_columns"
  )
  expect_identical(class(error)[1], "afcp_error_model_shape")
  lapply(c("mgcv", "gam", "survey", "lme4", "glmnet"), skip_if_not_installed)
  expect_fitted(mgcv::gam(y ~ s(x), poisson, exposed, offset = log(years)))
  expect_fitted(mgcv::gam(y ~ x, mgcv::nb(), exposed, offset = log(years)))
  model <- mgcv::bam(y ~ x, poisson, exposed, offset = log(years))
  expect_fitted(model, exp(predict(model, exposed)) * exposed$years)
  expect_fitted(gam::gam(y ~ x, poisson, exposed, offset = log(years)))
  design <- survey::svydesign(~1, weights = ~years, data = exposed)
  expect_fitted(survey::svyglm(y ~ x, design, family = quasipoisson(),
                               offset = log(years)))
  expect_fitted(lme4::glmer(y ~ x + (1 | g), exposed, poisson, nAGQ = 0,
                            offset = log(years)))
  inputs <- model.matrix(~ x + g, exposed)[, -1]
  model <- glmnet::glmnet(inputs, exposed$y, "poisson", lambda = 0.01,
                          offset = log(exposed$years))
  expect_fitted(model, exp(predict(model, inputs, newoffset = 0)) *
                  exposed$years)
})

test_that("a tree's rate is multiplied by the exposure", {
  lapply(c("rpart", "gbm"), skip_if_not_installed)
  withr::local_seed(1)
  formula <- y ~ x + offset(log(years))
  model <- rpart::rpart(formula, exposed, method = "poisson")
  expect_fitted(model, predict(model) * exposed$years)
  model <- gbm::gbm(formula, "poisson", exposed, n.trees = 5)
  expect_fitted(model, exp(model$fit) * exposed$years)

  skip_if_not_installed("xgboost", "3.0.0")
  model <- xgboost::xgboost(exposed["x"], exposed$y, "count:poisson", 3,
                            base_margin = log(exposed$years), nthreads = 1)
  expect_fitted(model, predict(model, exposed["x"],
                               base_margin = log(exposed$years)))
})

test_that("a Cox gam is refused", {
  skip_if_not_installed("mgcv")
  model <- mgcv::gam(years ~ x, mgcv::cox.ph(), exposed, weights = rep(1, 150))
  expect_error(marginal(model, exposed), "survival",
               class = "afcp_error_model_task")
})

test_that("a fit keeps an offset that is trimmed from its model's call", {
  model <- glm(y ~ x, poisson, exposed, offset = log(years))
  rows <- exposed_rows(50, seed = 2)
  fit <- marginal(model, rows)
  fit$model$call <- quote(trimmed())
  expect_equal(predict(fit, rows)$.pred,
               unname(predict(model, rows, type = "response")))
  expect_error(marginal(fit$model, rows), class = "afcp_error_model_columns")
})
