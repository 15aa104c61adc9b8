batch_warnings <- function(model, rows = model_new, ...) {
  classes <- warning_classes(marginal(model, rows, outcome = "amount", ...))
  setdiff(classes, "afcp_warning_off_scale")
}

test_that("a model whose predictions depend on the batch warns", {
  outside <- model_train$z[1:20]
  models <- list(
    lm(amount ~ I(x - mean(x)), model_train),
    lm(amount ~ I(x > median(x)), model_train),
    lm(amount ~ rank(x), model_train),
    lm(amount ~ x, model_train, offset = z - mean(z)),
    function(new_data) scale(new_data$x),
    function(new_data) data.frame(.pred = cumsum(new_data$z)),
    function(new_data) outside
  )
  for (model in models) {
    expect_identical(batch_warnings(model), "afcp_warning_batch_dependent")
  }
  expect_snapshot_condition(marginal(models[[1]], model_new))
})

test_that("a model that predicts row by row, or at random, does not", {
  withr::local_seed(1)
  by_name <- stats::setNames(model_new$x, row.names(model_new))
  models <- list(
    lm(amount ~ scale(x) + poly(z, 2) + colour, model_train),
    function(new_data) new_data$x + rnorm(nrow(new_data)),
    function(new_data) rbinom(nrow(new_data), 1, 0.5),
    function(new_data) new_data$x * (1 + 1e-7 * nrow(new_data)),
    function(new_data) by_name[row.names(new_data)],
    function(new_data) if (nrow(new_data) > 1) new_data$x else stop("Too few")
  )
  for (model in models) {
    expect_identical(batch_warnings(model), character())
  }
  reordered <- function(new_data) {
    bounds <- cbind(lower = new_data$x, upper = new_data$x + 1)
    if (nrow(new_data) == 1) bounds[, 2:1] else bounds
  }
  expect_identical(batch_warnings(reordered, score = "cqr"), character())
})

test_that("the check asks about three rows at most, unseen by the user", {
  withr::local_seed(1)
  second_draw <- withr::with_preserve_seed(runif(2)[2])
  sizes <- integer()
  model <- function(new_data) {
    sizes <<- c(sizes, nrow(new_data))
    warning("From the model")
    new_data$x + 0 * runif(1)
  }
  rows <- with_column(model_new, "x", c(-1, 1, rep(0, 18)))
  expect_identical(batch_warnings(model, rows), "simpleWarning")
  expect_identical(sizes, c(20L, 1L, 1L, 1L))
  expect_identical(runif(1), second_draw)
})

test_that("the check reaches a model that is cross-fitted or scaled", {
  withr::local_seed(1)
  centred <- amount ~ I(x - mean(x))
  crossed <- cross_fit(centred, model_train, lm, folds = 3)
  expect_identical(batch_warnings(crossed, model_train),
                   "afcp_warning_batch_dependent")
  scaled <- with_scale(lm(centred, model_train), model_train)
  expect_identical(batch_warnings(scaled), "afcp_warning_batch_dependent")
  crossed <- cross_fit(amount ~ scale(x), model_train, lm, folds = 3)
  expect_identical(batch_warnings(crossed, model_train), character())
})
