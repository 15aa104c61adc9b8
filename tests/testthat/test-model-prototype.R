by_codes <- function(new_data) as.integer(new_data$colour) / 2 + new_data$x / 3

test_that("new rows get the calibration rows' codes, whatever the model", {
  graded <- \(rows) transform(rows, colour = as.ordered(colour))
  linear <- lm(amount ~ x + as.numeric(colour), graded(model_train))
  cases <- list(list(linear, unname(predict(linear, graded(model_new)))),
                list(by_codes, by_codes(model_new)))
  kept <- model_new$colour != "red"
  for (case in cases) {
    fit <- marginal(case[[1]], graded(model_new), outcome = "amount")
    for (recode in c(droplevels, paste, \(x) factor(x, rev(levels(x))))) {
      rows <- transform(model_new[kept, ], colour = recode(colour))
      expect_equal(predict(fit, rows)$.pred, case[[2]][kept])
    }
  }
})

test_that("a level that calibration lacked is refused only if codes matter", {
  rows <- droplevels(model_train[model_train$colour != "red", ])
  fit <- marginal(by_codes, rows, outcome = "amount")
  expect_snapshot_condition(predict(fit, model_new))

  model <- lm(amount ~ colour, model_new)
  expect_equal(predict(marginal(model, rows), model_new)$.pred,
               unname(fitted(model)))
})

test_that("a level that follows calibration's keeps its code, with a warning", {
  last <- utils::tail(levels(model_train$colour), 1)
  rows <- droplevels(model_train[model_train$colour != last, ])
  rows$amount <- by_codes(rows) + rows$z - mean(rows$z)
  fit <- marginal(by_codes, rows, outcome = "amount")
  expect_warning(result <- predict(fit, model_new),
                 class = "afcp_warning_model_levels")
  expect_equal(result$.pred, by_codes(model_new))
})

test_that("a time keeps the units that it had at calibration", {
  waits <- \(n, units) cbind(model_new, wait = as.difftime(n, units = units))
  fit <- marginal(\(rows) as.numeric(rows$wait),
                  waits(model_new$amount, "days"), outcome = "amount")
  expect_equal(predict(fit, waits(24 * model_new$z, "hours"))$.pred,
               model_new$z)
})

test_that("a fit keeps no ids", {
  rows <- transform(model_new, id = factor(paste("private", 1:20)))
  fit <- marginal(by_codes, rows, outcome = "amount")
  expect_length(grepRaw("private", serialize(fit$prototype, NULL)), 0)
})

test_that("a calibration column is never taken from the workspace", {
  z <- 1
  models <- list(lm(amount ~ I(x * z), model_train),
                 lm(amount ~ x, model_train, offset = z),
                 glm(amount ~ x, gaussian, model_train, offset = x * z))
  for (model in models) {
    expect_error(predict(marginal(model, model_new), model_new["x"]), '"z"',
                 class = "afcp_error_model_columns")
  }
})

test_that("a factor's codes as the outcome are those of training", {
  model <- lm(as.numeric(three) ~ x, model_train)
  rows <- transform(model_new, three = factor(three, rev(three_labels)))
  expect_margin(marginal(model, rows),
                as.numeric(model_new$three) - predict(model, model_new))
})

test_that("a fit that was calibrated without its offset says so", {
  skip_if_not_installed("rpart")
  fit <- unclass(marginal(rpart::rpart(amount ~ x + offset(z), model_train),
                          model_new))
  expect_silent(new_prediction_table(fit, model_new, NULL))
  fit$prototype <- NULL
  expect_warning(new_prediction_table(fit, model_new, NULL),
                 class = "afcp_warning_old_fit")
})

test_that("a model inside a wrapper gets the same checks", {
  skip_if_not_installed("glmnet")
  withr::local_seed(1)
  model <- glmnet::glmnet(dummy_matrix(model_train), model_train$amount,
                          lambda = 0.01)
  held <- out_of_fold(model, model_predictions(model, model_train) +
                        rnorm(150, sd = 0.1), data = model_train)
  expect_error(
    predict(marginal(held, model_train, outcome = "amount"),
            data.frame(x = 0, z = 0, colour = "pink")),
    class = "afcp_error_model_levels"
  )
  scaled <- with_scale(by_codes, model_train, outcome = "amount")
  fit <- marginal(scaled, model_new)
  expect_equal(predict(fit, droplevels(model_new[2, ]))$.pred,
               by_codes(model_new)[2])
  expect_warning(marginal(scaled, transform(model_new, amount = amount + 100)),
                 class = "afcp_warning_off_scale")
})

test_that("an adaptor's notes reach no handler of the user's", {
  model <- lm(amount ~ x, model_train)
  expect_no_condition(model_predictions(model, model_new))
  expect_no_condition(predict(marginal(model, model_new), model_new))
})
