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
  expect_error(
    model_predictions(lm(y ~ x, exposed, offset = 1:150), exposed),
    class = "afcp_error_model_columns"
  )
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

scale_warnings <- function(p, y) {
  warning_classes(marginal(\(rows) rows$p, data.frame(p, y), outcome = "y",
                           score = "residual"))
}

test_that("predictions that are plainly off the outcome's scale warn", {
  withr::local_seed(1)
  x <- rnorm(200)
  cases <- list(
    log = list(5 + x / 2, exp(5 + x / 2 + rnorm(200, sd = 0.3))),
    heavy_log = list(5 + x, exp(5 + x + rnorm(200, sd = 2))),
    root = list(5 + x, (5 + x + rnorm(200))^2),
    rate = list(exp(x / 3), rpois(200, runif(200, 2, 10) * exp(x / 3))),
    log_link = list(1 + x / 3, rpois(200, exp(1 + x / 3))),
    logit_link = list(x, rbinom(200, 10, plogis(x)) / 10),
    not_undone = list(exp(5 + x / 2), 5 + x / 2 + rnorm(200)),
    units = list(100 * x, x + rnorm(200))
  )
  for (case in cases) {
    expect_identical(do.call(scale_warnings, case), "afcp_warning_off_scale")
  }
  expect_snapshot_condition(
    marginal(\(rows) log(rows$y), data.frame(y = 101:200), outcome = "y")
  )
})

test_that("a model that is merely weak does not", {
  withr::local_seed(1)
  outcomes <- list(
    rnorm, \(n) rlnorm(n, 0, 2), \(n) rpois(n, 0.2), \(n) rt(n, 2),
    \(n) rbinom(n, 1, 0.05) * rlnorm(n, 7), \(n) 100 - rbinom(n, 1, 0.1) * 50
  )
  alarms <- 0
  for (draw in outcomes) {
    for (n in rep(c(20, 100, 1000), 5)) {
      training <- draw(200)
      noise <- rnorm(n, sd = sd(training) / 5)
      centre <- mean(training)
      for (p in list(centre, median(training), centre + noise)) {
        alarms <- alarms + isTRUE(is_off_scale(rep_len(p, n), draw(n)))
      }
    }
  }
  expect_identical(alarms, 0)
})
