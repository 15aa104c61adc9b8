test_that("training is Adam from a uniform start", {
  withr::local_seed(1)
  # Logistic regression, with enough parameters for both forms of the update,
  # an input whose gradient is near epsilon, and one whose gradient is zero.
  x <- matrix(rnorm(60), 10) %*% diag(c(1, 1e-8, 0, 1, 1e-8, 0))
  y <- rep(0:1, 5)
  model <- withr::with_seed(2, fit_mlp(
    y ~ ., data.frame(y, x), preset = "paper", hidden = integer(),
    output = "logistic", epochs = 5, learning_rate = 0.1
  ))

  expected <- withr::with_seed(2, runif(7, -1, 1)) / sqrt(6)
  design <- cbind(x, 1)
  first <- second <- 0
  for (step in 1:5) {
    gradient <- colMeans(design * drop(plogis(design %*% expected) - y))
    first <- 0.9 * first + 0.1 * gradient
    second <- 0.999 * second + 0.001 * gradient^2
    expected <- expected - 0.1 * first / (1 - 0.9^step) /
      (sqrt(second / (1 - 0.999^step)) + 1e-8)
  }
  expect_equal(model$weights$parameters, expected, tolerance = 1e-12)
})

test_that("a last row joins the batch before it under batch normalisation", {
  data <- data.frame(y = c("a", "b", "a", "b", "a"), x = c(-4, -1, 0, 2, 5))
  model <- withr::with_seed(1, fit_mlp(
    y ~ x, data, preset = "paper", hidden = 3, batch_norm = TRUE,
    batch_size = 4, epochs = 1
  ))
  # So the running averages have made one move, towards all five rows.
  start <- matrix(withr::with_seed(1, runif(6, -1, 1)), 3)
  hidden <- pmax(start %*% rbind(data$x, 1), 0)
  means <- 0.1 * rowMeans(hidden)
  variances <- 0.9 + 0.1 * apply(hidden, 1, var)
  expect_equal(model$weights$statistics, c(means, variances))

  parameters <- model$weights$parameters
  hidden <- pmax(matrix(parameters[1:6], 3) %*% rbind(data$x, 1), 0)
  hidden <- (hidden - means) / sqrt(variances + 1e-5)
  hidden <- hidden * parameters[7:9] + parameters[10:12]
  odds <- t(exp(matrix(parameters[13:20], 2) %*% rbind(hidden, 1)))
  expect_equal(unname(predict(model, data)), odds / rowSums(odds))
})

test_that("the paper's networks have its layers", {
  withr::local_seed(1)
  classifier <- fit_mlp(diagnosis ~ ., simulate_diagnosis(30),
                        preset = "paper", epochs = 1)
  expect_length(classifier$weights$parameters,
                11 * 256 + 257 * 256 + 257 * 128 + 129 * 64 + 65 * 6)

  detector <- fit_mlp(outlier ~ ., simulate_diagnosis(51, outliers = TRUE),
                      preset = "paper", hidden = c(64, 64), batch_norm = TRUE,
                      dropout = 0.1, output = "logistic")
  expect_length(detector$weights$parameters, 11 * 64 + 65 * 64 + 65 + 4 * 64)
  expect_length(detector$training_loss, 100)
  expect_output(print(detector), "10 -> 64 -> 64 -> 1, batch normalisation")
})

test_that("the default network learns what a linear model cannot", {
  withr::local_seed(1)
  data <- data.frame(x = runif(600, -1e4, 1e4), side = c("left", "right"))
  data$y <- xor(data$x > 0, data$side == "left")
  model <- fit_mlp(y ~ ., data[1:300, ])
  test <- data[301:600, ]
  expect_gt(mean(predict(model, test, type = "class") == test$y), 0.95)
})

test_that("early stopping keeps the epoch with the least validation loss", {
  withr::local_seed(1)
  noise <- data.frame(y = c("a", "b"), matrix(rnorm(1000), 100))
  fit <- function(...) withr::with_seed(2, fit_mlp(y ~ ., noise, ...))
  model <- fit(patience = 5)
  best <- which.min(model$validation_loss)
  expect_identical(model$kept_epoch, best)
  expect_length(model$validation_loss, best + 5)
  expect_identical(model$weights, fit(epochs = best)$weights)
})

test_that("data too small to hold out a row trains for every epoch", {
  withr::local_seed(1)
  model <- fit_mlp(Species ~ ., iris[c(1, 51, 101), ], epochs = 30)
  expect_identical(model$kept_epoch, 30L)
  expect_length(model$validation_loss, 0)
})

test_that("training follows the seed", {
  fit <- function(seed) {
    withr::with_seed(seed, fit_mlp(Species ~ ., iris, epochs = 2,
                                   dropout = 0.2))
  }
  expect_identical(fit(1), fit(1))
  expect_false(identical(fit(1)$weights, fit(2)$weights))
})

test_that("a diverging loss is an error", {
  withr::local_seed(1)
  for (rate in c(1e4, 1e300)) {
    expect_error(fit_mlp(Species ~ ., iris, learning_rate = rate),
                 class = "afcp_error_diverged")
    expect_error(
      fit_mlp(Species ~ ., iris, learning_rate = rate, epochs = 1,
              batch_size = 150, early_stopping = FALSE),
      class = "afcp_error_diverged"
    )
  }
})

test_that("without reshuffling, every epoch has the batches of the first", {
  # The weights barely move, so with batch normalisation an epoch's loss depends
  # only on which rows share a batch.
  losses <- function(reshuffle) {
    withr::with_seed(1, fit_mlp(
      Species ~ ., iris, batch_norm = TRUE, batch_size = 5, epochs = 3,
      learning_rate = 1e-15, early_stopping = FALSE, reshuffle = reshuffle
    ))$training_loss
  }
  shuffled <- losses(TRUE)
  expect_equal(losses(FALSE), rep(shuffled[1], 3))
  expect_gt(min(abs(diff(shuffled))), 1e-6)
})
