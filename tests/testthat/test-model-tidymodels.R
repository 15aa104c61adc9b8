# Skipping the whole file would make testthat delete its snapshots.
skip_without_tidymodels <- function() {
  lapply(c("parsnip", "workflows", "recipes", "ranger", "nnet"),
         skip_if_not_installed)
}

tidy_expected <- function(model, labels) {
  if (is.null(labels)) {
    return(predict(model, model_new))
  }
  values <- predict(model, model_new, type = "prob")
  stats::setNames(values[paste0(".pred_", labels)], labels)
}

linear_specs <- function() {
  list(two = parsnip::logistic_reg(), three = parsnip::multinom_reg(),
       amount = parsnip::linear_reg())
}

forest_spec <- function(mode, ...) {
  parsnip::set_engine(parsnip::rand_forest(mode, trees = 10), "ranger", ...)
}

test_that("parsnip fits predict, from fit() or fit_xy()", {
  skip_without_tidymodels()
  withr::local_seed(1)
  specs <- linear_specs()
  for (outcome in names(specs)) {
    labels <- label_outcomes[[outcome]]
    model <- parsnip::fit(specs[[outcome]], model_formula(outcome), model_train)
    expect_predictions(model, tidy_expected(model, labels), labels)
    expect_info(model, as.symbol(outcome), labels)
  }
  model <- parsnip::fit_xy(specs$two, model_train[1:3], model_train$two)
  expect_predictions(model, tidy_expected(model, two_labels), two_labels)
  expect_info(model, NULL, two_labels)
})

test_that("workflows predict with each kind of preprocessor", {
  skip_without_tidymodels()
  withr::local_seed(1)
  specs <- linear_specs()
  preprocessors <- list(
    two = recipes::recipe(model_formula("two"), model_train),
    three = workflows::workflow_variables("three", c("x", "colour")),
    amount = model_formula("amount")
  )
  for (outcome in names(specs)) {
    labels <- label_outcomes[[outcome]]
    model <- parsnip::fit(
      workflows::workflow(preprocessors[[outcome]], specs[[outcome]]),
      model_train
    )
    expect_predictions(model, tidy_expected(model, labels), labels)
    expect_info(model, as.symbol(outcome), labels)
    expect_warning(warn_if_trained_on(model, model_train[1:30, ]),
                   class = "afcp_warning_training_rows")
    expect_silent(warn_if_trained_on(model, model_new))
  }
})

test_that("a workflow that imputes one predictor predicts those rows", {
  skip_without_tidymodels()
  recipe <- recipes::recipe(amount ~ x + z, model_train)
  model <- parsnip::fit(
    workflows::workflow(recipes::step_impute_mean(recipe, "x"),
                        parsnip::linear_reg()),
    model_train
  )
  rows <- data.frame(x = c(NA, 1, 1), z = c(1, NA, 1))
  expect_equal(model_predictions(model, rows), predict(model, rows)$.pred)
})

test_that("a forest inside either gives labels and quantiles", {
  skip_without_tidymodels()
  withr::local_seed(1)
  model <- suppressWarnings(parsnip::fit(
    forest_spec("classification"), model_formula("three"), without_label()
  ))
  expect_equal(model_predictions(model, model_new),
               predict(model$fit, model_new)$predictions)
  expect_info(model, quote(three), three_labels)

  spec <- forest_spec("regression", quantreg = TRUE)
  formula <- log(amount) ~ x + z + colour
  for (model in list(parsnip::fit(spec, formula, model_train),
                     parsnip::fit(workflows::workflow(formula, spec),
                                  model_train))) {
    expected <- predict(parsnip::extract_fit_engine(model), model_new,
                        type = "quantiles", quantiles = c(0.1, 0.8))$predictions
    colnames(expected) <- c("lower", "upper")
    expect_predictions(model, expected, colnames(expected), own_na = TRUE,
                       quantiles = c(0.1, 0.8))
    expect_info(model, quote(log(amount)))
  }
})

test_that("an untrained model is refused", {
  skip_without_tidymodels()
  spec <- parsnip::linear_reg()
  expect_snapshot_condition(
    model_predictions(workflows::workflow(amount ~ x, spec), model_new)
  )
  expect_error(model_predictions(spec, model_new),
               class = "afcp_error_model_untrained")
})

test_that("a workflow is calibrated on the scale that it predicts", {
  skip_without_tidymodels()
  skip_if_not_installed("butcher")
  skip_if_not_installed("dplyr")
  y <- model_new$amount
  logs <- log(model_train$amount)
  base <- recipes::recipe(amount ~ x, head(model_train))
  step <- \(recipe, name, ...) {
    getExportedValue("recipes", paste0("step_", name))(recipe, ..., skip = TRUE)
  }
  logged <- step(base, "log", "amount")
  train <- function(recipe, formula = NULL) {
    flow <- workflows::add_model(workflows::workflow(recipe),
                                 parsnip::linear_reg(), formula = formula)
    parsnip::fit(flow, model_train)
  }
  cases <- list(
    list(train(step(step(base, "naomit", "amount"), "filter", x > 0)), y),
    list(train(logged), log(y)),
    list(suppressMessages(butcher::butcher(train(logged))), log(y)),
    list(train(step(base, "mutate", dplyr::across("amount", sqrt))), sqrt(y)),
    list(train(step(logged, "normalize", "amount")),
         (log(y) - mean(logs)) / sd(logs)),
    list(train(base, log(amount) ~ x), log(y)),
    list(train(step(base, "sqrt", "amount"), log(amount) ~ x), log(sqrt(y)))
  )
  for (case in cases) {
    expect_margin(marginal(case[[1]], model_new),
                  case[[2]] - predict(case[[1]], model_new)$.pred)
  }
  expect_snapshot_condition(
    marginal(train(step(base, "mutate", amount = rank(amount))), model_new)
  )

  skip_if_not_installed("tailor")
  tailors <- list(
    tailor::adjust_predictions_custom(tailor::tailor(), .pred = exp(.pred)),
    tailor::adjust_predictions_custom(tailor::tailor(), .pred = .pred * 0.9)
  )
  for (i in 1:2) {
    flow <- workflows::workflow(logged, parsnip::linear_reg(), tailors[[i]])
    model <- parsnip::fit(flow, model_train)
    expect_margin(marginal(model, model_new),
                  list(y, log(y))[[i]] - predict(model, model_new)$.pred)
  }
})

test_that("a recipe may make sparse columns", {
  skip_without_tidymodels()
  skip_if_not_installed("recipes", "1.2.0")
  withr::local_seed(1)
  recipe <- recipes::recipe(amount ~ x + colour, model_train)
  recipe <- recipes::step_dummy(recipe, "colour", sparse = "yes")
  model <- parsnip::fit(workflows::workflow(recipe, forest_spec("regression")),
                        model_train)
  expect_equal(model_predictions(model, model_new),
               predict(model, model_new)$.pred)
})

test_that("parsnip's quantile regression gives its quantiles", {
  skip_if_not_installed("parsnip", "1.3.0")
  skip_if_not_installed("quantreg")
  levels <- c(0.05, 0.5, 0.95)
  spec <- parsnip::set_mode(parsnip::linear_reg(engine = "quantreg"),
                            "quantile regression", quantile_levels = levels)
  model <- parsnip::fit(spec, amount ~ x, model_train)
  own <- predict(quantreg::rq(amount ~ x, levels, model_train), model_new)
  expect_quantiles(model, own[, -2])
  expect_equal(model_predictions(model, model_new), unname(own[, 2]))
})

test_that("the result of last_fit() stands for its workflow", {
  skip_without_tidymodels()
  skip_if_not_installed("tune")
  skip_if_not_installed("rsample")
  withr::local_seed(1)
  result <- tune::last_fit(parsnip::linear_reg(), log(amount) ~ x,
                           rsample::initial_split(model_train))
  own <- predict(tune::extract_workflow(result), model_new)$.pred
  expect_margin(marginal(result, model_new), log(model_new$amount) - own)
})

test_that("randomForest inside parsnip reads text as it did in training", {
  lapply(c("parsnip", "randomForest"), skip_if_not_installed)
  withr::local_seed(1)
  as_text <- \(rows) transform(rows, colour = as.character(colour))
  spec <- parsnip::rand_forest("regression", "randomForest", trees = 10)
  model <- parsnip::fit(spec, amount ~ x + colour, as_text(model_train))
  expect_equal(model_predictions(model, as_text(model_new)[3, ]),
               predict(model$fit, as_text(model_new))[[3]])
})

test_that("a forest's quantiles and probabilities pass through its tailor", {
  lapply(c("parsnip", "workflows", "tailor", "ranger"), skip_if_not_installed)
  withr::local_seed(1)
  train <- function(formula, mode, adjust, ...) {
    spec <- parsnip::rand_forest(mode, trees = 10)
    spec <- parsnip::set_engine(spec, "ranger", ...)
    flow <- workflows::workflow(formula, spec, adjust(tailor::tailor()))
    parsnip::fit(flow, model_train)
  }
  model <- train(amount ~ x + z, "regression", quantreg = TRUE, function(post) {
    tailor::adjust_predictions_custom(post, .pred = 10 - .pred)
  })
  expect_predictions(model, predict(model, model_new), own_na = TRUE)
  own <- model_predictions(workflows::extract_fit_engine(model), model_new,
                           quantiles = c(0.05, 0.95))
  expect_quantiles(model, 10 - own[, 2:1])

  model <- train(two ~ x + z, "classification", function(post) {
    tailor::adjust_predictions_custom(post, .pred_ill = .pred_ill / 2,
                                      .pred_well = 1 - .pred_ill)
  })
  own <- predict(model, model_new, type = "prob")
  expect_predictions(model, both_labels(own$.pred_ill), two_labels,
                     own_na = TRUE)

  skip_if_not_installed("probably")
  # Unlike a custom adjustment, this one must be trained.
  model <- train(amount ~ x + z, "regression", function(post) {
    tailor::adjust_numeric_range(post, lower_limit = mean(model_train$amount))
  })
  expect_predictions(model, predict(model, model_new), own_na = TRUE)
})

test_that("a workflow tells whether it had case weights", {
  lapply(c("parsnip", "workflows"), skip_if_not_installed)
  rows <- transform(model_train, w = hardhat::importance_weights(z))
  flow <- workflows::workflow(amount ~ x, parsnip::linear_reg())
  expect_false(model_info(parsnip::fit(flow, rows))$has_weights)
  model <- parsnip::fit(workflows::add_case_weights(flow, w), rows)
  expect_true(model_info(model)$has_weights)
})
