fit_ranger <- function(...) {
  ranger::ranger(..., num.trees = 10, num.threads = 1, seed = 1)
}

records_levels <- function(model) {
  !is.null(model$forest$covariate.levels)
}

test_that("ranger predicts labels and numbers", {
  skip_if_not_installed("ranger")
  for (outcome in c("two", "three", "amount")) {
    labels <- label_outcomes[[outcome]]
    for (factors in c("ignore", "order")) {
      model <- fit_ranger(model_formula(outcome), model_train,
                          probability = !is.null(labels),
                          respect.unordered.factors = factors)
      expect_predictions(model, predict(model, model_new)$predictions, labels,
                         own_na = TRUE, recodes = records_levels(model))
    }
  }
})

test_that("ranger's outcome is found only where the model records it", {
  skip_if_not_installed("ranger")
  withr::local_seed(1)
  rows <- model_train[c("x", "amount")]
  expect_info(ranger::ranger(log(amount) ~ x, rows, 2), quote(log(amount)))
  expect_info(ranger::ranger(data = rows, num.trees = 2, "amount ~ x"),
              quote(amount))
  expect_info(ranger::ranger(data = rows, dependent.variable.name = "amount",
                             num.trees = 2), quote(amount))
  expect_info(ranger::ranger(x = rows[1], y = rows$amount, num.trees = 2), NULL)
  formula <- log(amount) ~ x
  expect_info(ranger::ranger(formula, rows, 2), NULL)

  model <- suppressWarnings(
    ranger::ranger(three ~ x, without_label(), 2, probability = TRUE)
  )
  expect_info(model, quote(three), three_labels)
  expect_equal(colnames(model_predictions(model, model_new)), c("low", "high"))
})

test_that("ranger's columns are named when the outcome is not a factor", {
  skip_if_not_installed("ranger")
  rows <- data.frame(x = c(1, 0), y = rep(c(10, 2), 20))
  model <- fit_ranger(y ~ x, rows, probability = TRUE)
  expect_equal(model_predictions(model, rows[1:2, ]),
               both_labels(c(1, 0), c("2", "10")))
  expect_equal(model_predictions(model, rows[1, ]),
               both_labels(1, c("2", "10")))
})

test_that("a quantile forest gives quantiles", {
  skip_if_not_installed("ranger")
  withr::local_seed(1)
  model <- fit_ranger(model_formula("amount"), model_train, quantreg = TRUE)
  expected <- predict(model, model_new, type = "quantiles",
                      quantiles = c(0.1, 0.8))$predictions
  colnames(expected) <- c("lower", "upper")
  expect_predictions(model, expected, colnames(expected), own_na = TRUE,
                     recodes = records_levels(model), quantiles = c(0.1, 0.8))
})

test_that("a ranger forest without levels refuses what it would miscode", {
  skip_if_not_installed("ranger")
  model <- fit_ranger(model_formula("amount"), model_train)
  model$forest$covariate.levels <- NULL
  text <- transform(model_new, colour = as.character(colour))
  for (rows in list(text, droplevels(model_new[1, ]))) {
    expect_error(model_predictions(model, rows),
                 class = "afcp_error_model_levels")
    expect_error(marginal(model, rows), class = "afcp_error_model_levels")
  }
})

test_that("a forest that can't give probabilities names the setting", {
  skip_if_not_installed("ranger")
  expect_snapshot_condition(
    model_predictions(fit_ranger(two ~ x, model_train), model_new)
  )
  model <- fit_ranger(amount ~ x, model_train, write.forest = FALSE)
  expect_snapshot_condition(model_predictions(model, model_new))
})
