linear_model <- lm(model_formula("amount"), model_train)

test_that("a function is called on the data", {
  expect_identical(model_predictions(function(rows) rows$x, model_new),
                   model_new$x)
  expect_snapshot_condition(
    model_predictions(function(rows) stop("no"), model_new)
  )
})

test_that("an unknown model is told to pass a function", {
  model <- loess(amount ~ x, model_train)
  expect_snapshot_condition(model_predictions(model, model_new))
  expect_identical(model_info(model)[c("outcome", "numeric")],
                   list(outcome = quote(amount), numeric = NA))
  for (other in list(identity, diag(2), model_new, NULL, Sys.Date())) {
    expect_identical(model_info(other), new_model_info())
  }
})

test_that("quantiles are checked, and refused by a model that has none", {
  expect_snapshot_condition(
    model_predictions(linear_model, model_new, quantiles = c(0.05, 0.95))
  )
  for (quantiles in list(0.5, c(0.9, 0.1), c(NA, 1), c(-1, 2), c("a", "b"))) {
    expect_error(
      model_predictions(linear_model, model_new, quantiles = quantiles),
      class = "afcp_error_argument"
    )
  }
})

test_that("a missing predictor is not taken from the workspace", {
  x <- model_train$x
  model <- lm(amount ~ x + z, model_train)
  expect_snapshot_condition(model_predictions(model, model_train["z"]))
  expect_error(
    model_predictions(lm(model_train$amount ~ model_train$x), model_train),
    class = "afcp_error_model_columns"
  )

  centre <- 2
  model <- lm(amount ~ I(x - centre), model_train)
  expect_predictions(model, predict(model, model_new))
})

test_that("a category that the model never saw is named", {
  expect_snapshot_condition(
    model_predictions(linear_model, transform(model_new, colour = "{stop()}"))
  )
})

test_that("an error from the model's own predict() is classed", {
  error <- expect_error(
    model_predictions(linear_model, transform(model_new, x = "a")),
    class = "afcp_error_model_predict"
  )
  expect_s3_class(error$parent, "error")
})

test_that("the kind of data frame, its names and encoding do not matter", {
  skip_if_not_installed("dplyr")
  skip_if_not_installed("data.table")
  skip_if_not_installed("haven")
  rows <- data.frame(y = model_new$amount, "body mass" = model_new$x,
                     g = c("caf\u00e9", "th\u00e9"), k = factor(c(1, 1, 2, 2)),
                     check.names = FALSE)
  names(rows)[3] <- "pr\u00e9f\u00e9r\u00e9"
  skip_if_not(l10n_info()[["UTF-8"]])
  model <- lm(y ~ ., rows)
  expected <- unname(fitted(model))
  rows[[3]] <- iconv(rows[[3]], "UTF-8", "latin1")
  rows$k <- haven::labelled(as.numeric(rows$k), c(one = 1))
  for (data in list(rows, dplyr::group_by(rows, y),
                    data.table::as.data.table(rows))) {
    expect_equal(model_predictions(model, data), expected)
  }
})

test_that("a generator that was never used stays unused", {
  withr::local_seed(1)
  rm(".Random.seed", envir = globalenv())
  model_predictions(linear_model, model_new)
  expect_false(exists(".Random.seed", globalenv()))
})

test_that("a missing model or data frame is named", {
  expect_error(model_predictions(), class = "afcp_error_argument")
  expect_error(model_predictions(linear_model), class = "afcp_error_argument")
  expect_error(model_predictions(linear_model, diag(2)),
               class = "afcp_error_argument")
})

test_that("a subclass whose predict() differs is told to pass a function", {
  model <- structure(linear_model, class = c("link_only_for_test", "lm"))
  registerS3method("predict", class(model)[1],
                   \(object, newdata, type = "lp") match.arg(type),
                   asNamespace("stats"))
  expect_error(marginal(model, model_new), "function(new_data)", fixed = TRUE,
               class = "afcp_error_model_predict")
})

test_that("a survival model is pointed to at_horizon()", {
  skip_if_not_installed("survival")
  formula <- survival::Surv(amount, two == "ill") ~ x
  for (train in c(survival::coxph, survival::survreg)) {
    model <- train(formula, data = model_train)
    expect_error(marginal(model, model_new), "at_horizon",
                 class = "afcp_error_formula")
    expect_error(model_predictions(model, model_new), "at_horizon",
                 class = "afcp_error_model")
  }
  skip_if_not_installed("rpart")
  expect_error(marginal(rpart::rpart(formula, model_train), model_new),
               "at_horizon", class = "afcp_error_model_task")
})

test_that("a user's method may serve a model that afcp would refuse", {
  model <- lm(cbind(amount, z) ~ x, model_train)
  class(model) <- c("first_of_two_for_test", class(model))
  registerS3method("model_predictions", class(model)[1],
                   function(model, new_data, ...) predict(model, new_data)[, 1],
                   asNamespace("afcp"))
  rows <- transform(model_new, truth = amount)
  expect_margin(marginal(model, rows, outcome = "truth"),
                rows$amount - predict(model, rows)[, 1])
})
