random_problem <- function(widths, batch_norm = FALSE, dropout = 0, rows = 9) {
  architecture <- list(widths = widths, batch_norm = batch_norm,
                       dropout = dropout)
  list(
    architecture = architecture,
    weights = lapply(count_weights(architecture), runif, min = -1, max = 1),
    inputs = matrix(rnorm(widths[1] * rows), ncol = rows),
    labels = sample.int(max(2, widths[length(widths)]), rows, TRUE) - 1L
  )
}

expect_finite_differences <- function(problem) {
  evaluate <- function(shift) {
    problem$weights$parameters <- problem$weights$parameters + shift
    # One seed gives every evaluation the same dropout mask.
    withr::with_seed(1, do.call(network_gradient, problem))
  }
  step <- 1e-6
  shifts <- diag(step, length(problem$weights$parameters))
  differences <- apply(shifts, 2, function(shift) {
    (evaluate(shift)$loss - evaluate(-shift)$loss) / (2 * step)
  })
  expect_gt(mean(differences != 0), 0.25)
  expect_lt(max(abs(evaluate(0)$gradient - differences)), 1e-6)
}

test_that("gradients match finite differences", {
  withr::local_seed(1)
  for (outputs in c(3, 1)) {
    widths <- c(4, 7, 6, outputs)
    expect_finite_differences(random_problem(widths))
    expect_finite_differences(random_problem(widths, batch_norm = TRUE))
    expect_finite_differences(random_problem(widths, dropout = 0.3))
    expect_finite_differences(random_problem(widths, TRUE, dropout = 0.3))
  }
})

test_that("the loss is cross-entropy after ReLU and batch normalisation", {
  withr::local_seed(1)
  problem <- random_problem(c(2, 3, 4), batch_norm = TRUE)
  parameters <- problem$weights$parameters
  hidden <- pmax(matrix(parameters[1:9], 3) %*% rbind(problem$inputs, 1), 0)
  hidden <- hidden - rowMeans(hidden)
  hidden <- hidden / sqrt(rowMeans(hidden^2) + 1e-5)
  hidden <- hidden * parameters[10:12] + parameters[13:15]
  odds <- exp(matrix(parameters[16:31], 4) %*% rbind(hidden, 1))
  chances <- odds[cbind(problem$labels + 1, 1:9)] / colSums(odds)
  expect_equal(do.call(network_gradient, problem)$loss, -mean(log(chances)))
})

test_that("dropout zeroes its share of units and scales up the rest", {
  # The one hidden unit is 1, and is also the logit.
  architecture <- list(widths = c(1, 1, 1), batch_norm = FALSE, dropout = 0.2)
  weights <- list(parameters = c(0, 1, 1, 0), statistics = numeric())
  inputs <- matrix(0, 1, 50)
  kept <- withr::with_seed(1, runif(50)) >= 0.2
  trained <- withr::with_seed(
    1, network_gradient(architecture, weights, inputs, rep(1L, 50))
  )
  expect_equal(trained$loss, -mean(log(plogis(kept / 0.8))))
  expect_equal(network_predict(architecture, weights, inputs)[2, ],
               rep(plogis(1), 50))
})
