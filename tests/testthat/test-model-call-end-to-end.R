calibration <- model_rows(59, seed = 3)

# Of 59 scores at alpha = 0.1, the sixth largest.
threshold <- function(scores) {
  sort(as.vector(scores), decreasing = TRUE)[6]
}

expect_intervals <- function(fit, lower, upper, margin) {
  result <- predict(fit, model_new)
  expect_equal(result$.pred_lower, as.vector(lower) - margin)
  expect_equal(result$.pred_upper, as.vector(upper) + margin)
}

expect_residual_intervals <- function(model, truth, ...,
                                      point = model_predictions) {
  predicted <- point(model, model_new)
  expect_intervals(marginal(model, calibration, ...), predicted, predicted,
                   threshold(abs(truth - point(model, calibration))))
}

# The literal method on the model's probabilities, with labels matched by name.
expect_literal_sets <- function(fit, model, truth) {
  p <- model_predictions(model, calibration)
  expected <- literal_sets(
    list(scores = 1 - p[cbind(1:59, match(truth, colnames(p)))], labels = 1,
         groups = as.matrix(calibration["colour"]),
         new_groups = as.matrix(model_new[1:4, "colour", drop = FALSE]),
         new_scores = 1 - model_predictions(model, model_new[1:4, ])),
    list(method = "afcp", alpha = 0.1, by_label = FALSE, test_level = 1,
         max_attributes = 1, tight = FALSE)
  )
  result <- predict(fit, model_new[1:4, ], type = "p_value")
  expect_equal(unname(result[, colnames(p)]), expected$p_value)
}

fit_colours <- function(model, ...) {
  afcp(model, calibration, "colour", ..., test_level = 1)
}

for (name in names(model_trainers)) {
  test_that(paste(name, "works from calibration to prediction"), {
    trainer <- model_trainers[[name]]
    lapply(trainer$packages, skip_if_not_installed)
    withr::local_seed(1)
    for (y in trainer$outcomes) {
      model <- train_model(trainer, y)
      outcome <- if (!trainer$named) y
      expect_silent(fit <- fit_colours(model, outcome))
      if (y == "amount") {
        expect_residual_intervals(model, calibration$amount, outcome = outcome)
      } else {
        expect_literal_sets(fit, model, calibration[[y]])
      }
      expect_equal(predict(fit, model_new[7, ]), predict(fit, model_new)[7, ])
    }
  })
}

test_that("a transformed number is calibrated on the model's scale", {
  truth <- calibration$amount
  shift <- 2
  models <- list(lm(log(amount) ~ x, model_train),
                 glm(log(amount) ~ x, gaussian, model_train))
  for (model in models) {
    expect_residual_intervals(model, log(truth), point = predict)
    expect_residual_intervals(model, log(truth), outcome = "amount",
                              point = predict)
  }
  expect_residual_intervals(lm(I(sqrt(amount + shift) / z) ~ x, model_train),
                            sqrt(truth + 2) / calibration$z, point = predict)

  # Another column is taken as it is.
  expect_warning(
    expect_residual_intervals(models[[1]], calibration$z, outcome = "z",
                              point = predict),
    class = "afcp_warning_off_scale"
  )

  skip_if_not_installed("ranger")
  withr::local_seed(1)
  forest <- ranger::ranger(log(amount) ~ x, model_train, num.trees = 10)
  expect_residual_intervals(forest, log(truth))
})

test_that("a transformed label is calibrated as the model saw it", {
  is_ill <- calibration$two == "ill"
  truths <- list(
    list(amount > 1 ~ x, calibration$amount > 1),
    list(I(three == "high") ~ x, calibration$three == "high"),
    list(as.integer(two) - 1 ~ x, as.integer(is_ill)),
    list(factor(two, labels = c("a", "b")) ~ x, ifelse(is_ill, "b", "a")),
    list(droplevels(relevel(two, ref = "ill")) ~ x, calibration$two)
  )
  for (case in truths) {
    model <- glm(case[[1]], binomial, model_train)
    expect_literal_sets(fit_colours(model), model, case[[2]])
  }
})

test_that("a binomial model of counts gives intervals for the share", {
  counts <- function(rows) transform(rows, hits = round(5 * plogis(x + z)))
  model <- glm(cbind(hits, 5 - hits) ~ x, binomial, counts(model_train))
  share <- function(rows) predict(model, rows, type = "response")
  expect_intervals(
    marginal(model, counts(calibration)), share(model_new), share(model_new),
    threshold(abs(counts(calibration)$hits / 5 - share(calibration)))
  )
})

test_that("an outcome that depends on the training rows is refused", {
  expect_snapshot_condition(
    fit_colours(lm(I(amount - mean(amount)) ~ x, model_train))
  )
  for (formula in c(scale(amount) ~ x, as.integer(cut(amount, 3)) ~ x,
                    as.integer(factor(round(amount))) ~ x)) {
    expect_error(fit_colours(lm(formula, model_train)),
                 class = "afcp_error_formula")
  }
})

test_that("the outcome must be in the data, or be named", {
  model <- lm(amount ~ x, model_train)
  expect_snapshot_condition(marginal(model, calibration["x"]))

  # ranger keeps only the name of a formula, which may since have changed.
  skip_if_not_installed("ranger")
  withr::local_seed(1)
  formula <- log(amount) ~ x
  forest <- ranger::ranger(formula, model_train, num.trees = 10)
  errors <- log(calibration$amount) - predict(forest, calibration)$predictions
  point <- predict(forest, model_new)$predictions
  expect_intervals(marginal(forest, calibration, outcome = "amount"), point,
                   point, threshold(abs(errors)))
  formula <- amount ~ x
  expect_error(marginal(forest, calibration), class = "afcp_error_no_outcome")
})

test_that("a quantile forest is asked for the two tails of alpha", {
  skip_if_not_installed("ranger")
  withr::local_seed(1)
  forest <- ranger::ranger(amount ~ x + z, model_train, quantreg = TRUE,
                           num.trees = 50)
  tails <- function(rows) {
    predict(forest, rows, type = "quantiles",
            quantiles = c(0.05, 0.95))$predictions
  }
  bounds <- tails(calibration)
  scores <- pmax(bounds[, 1] - calibration$amount,
                 calibration$amount - bounds[, 2])
  expect_intervals(marginal(forest, calibration, score = "cqr"),
                   tails(model_new)[, 1], tails(model_new)[, 2],
                   threshold(scores))
  expect_error(fit_colours(lm(amount ~ x, model_train), score = "cqr"),
               class = "afcp_error_model_quantiles")
})

test_that("a missing predictor stops calibration, but spares other new rows", {
  model <- glm(two ~ x, binomial, model_train)
  gappy <- calibration
  gappy$x[2] <- NA
  expect_error(marginal(model, gappy), "row 2",
               class = "afcp_error_missing_values")

  fit <- fit_colours(model)
  result <- predict(fit, gappy)
  expect_identical(result[-2, ], predict(fit, calibration[-2, ]))
  expect_identical(result$.set_size[2], NA_integer_)
})

test_that("calibrating on training rows warns, if the model can tell", {
  model <- glm(two ~ x, binomial, model_train)
  expect_snapshot_condition(afcp(model, model_train, "colour"))

  hidden <- function(new_data) predict(model, new_data, type = "response")
  expect_silent(afcp(hidden, model_train, "colour", "two"))
})

test_that("a model of another class works through a method or a function", {
  model <- loess(amount ~ x, model_train, surface = "direct")
  expect_snapshot_condition(marginal(model, calibration))

  class(model) <- c("smoother_for_test", class(model))
  registerS3method("model_predictions", class(model)[1],
                   function(model, new_data, ...) predict(model, new_data),
                   asNamespace("afcp"))
  expect_residual_intervals(model, calibration$amount, point = predict)
})
