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

test_that("an untrained model, or a transformed outcome, is refused", {
  skip_without_tidymodels()
  spec <- parsnip::linear_reg()
  expect_snapshot_condition(
    model_predictions(workflows::workflow(amount ~ x, spec), model_new)
  )
  expect_error(model_predictions(spec, model_new),
               class = "afcp_error_model_untrained")
  recipe <- recipes::step_log(recipes::recipe(amount ~ x, model_train),
                              "amount", skip = TRUE)
  model <- parsnip::fit(workflows::workflow(recipe, spec), model_train)
  expect_snapshot_condition(model_info(model))
})
