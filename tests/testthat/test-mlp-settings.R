test_that("a misspelt or invalid setting is an error", {
  fit <- function(...) fit_mlp(Species ~ ., iris, ...)
  expect_error(fit(epoch = 1), "epochs", class = "afcp_error_dots")
  expect_error(fit("paper"), class = "afcp_error_dots")
  expect_error(fit(hidden = c(1e6, 1e6)), class = "afcp_error_too_large")
  invalid <- list(
    list(preset = "large"), list(hidden = c(4, 0)),
    list(dropout = 1), list(learning_rate = 0), list(epochs = 1.5),
    list(epochs = 1, epochs = 2), list(batch_norm = TRUE, batch_size = 1)
  )
  for (settings in invalid) {
    expect_error(do.call(fit, settings), class = "afcp_error_argument")
  }
})

test_that("bad training data is an error that says where", {
  holed <- iris
  holed$Petal.Width[c(4, 9)] <- NA
  expect_error(fit_mlp(Species ~ ., holed), "rows\\s4\\sand\\s9",
               class = "afcp_error_missing_values")
  holed$Species[3] <- NA
  expect_error(fit_mlp(Species ~ Sepal.Width, holed), "row\\s3",
               class = "afcp_error_missing_values")
  expect_error(fit_mlp(Species ~ I(1 / (Sepal.Width - 2)), iris), "row\\s61",
               class = "afcp_error_infinite_values")
  expect_error(fit_mlp(Species ~ day, transform(iris, day = Sys.Date())),
               class = "afcp_error_column_type")
  expect_error(fit_mlp(Species ~ ., iris[0, ]), class = "afcp_error_no_rows")
})

test_that("the formula must name labels and inputs in the data", {
  outside <- seq_len(150)
  expect_error(fit_mlp(Species ~ outside, iris),
               class = "afcp_error_missing_column")
  for (formula in c(Species ~ 1, Species ~ no_such_function(Petal.Width),
                    Species ~ mean(Petal.Width),
                    Species ~ Sepal.Width + offset(Petal.Width))) {
    expect_error(fit_mlp(formula, iris), class = "afcp_error_formula")
  }
  expect_error(fit_mlp(Sepal.Width ~ ., iris), class = "afcp_error_outcome")
  expect_error(fit_mlp(Species ~ ., droplevels(iris[1:50, ])),
               class = "afcp_error_outcome")
  expect_error(fit_mlp(Species ~ ., iris, output = "logistic"),
               class = "afcp_error_outcome")
})

test_that("bad new data is an error", {
  model <- withr::with_seed(1, fit_mlp(Species ~ ., iris, epochs = 1))
  expect_error(predict(model), class = "afcp_error_argument")
  expect_error(predict(model, iris, newdata = iris),
               class = "afcp_error_conflict")
  expect_error(predict(model, iris, typo = 1), class = "afcp_error_dots")
  expect_error(predict(model, iris[-1]), class = "afcp_error_missing_column")
  expect_error(predict(model, cbind(iris, iris)),
               class = "afcp_error_duplicate_column")
  expect_error(predict(model, transform(iris, Sepal.Width = "wide")),
               class = "afcp_error_column_type")
  for (extreme in c(Inf, .Machine$double.xmax)) {
    expect_error(predict(model, transform(iris, Sepal.Width = extreme)),
                 class = "afcp_error_infinite_values")
  }
})
