rows <- withr::with_seed(1, noisy_rows(100))
grow <- function(formula, data, ...) {
  eval(bquote(ranger::ranger(.(formula), data, ..., num.trees = 40, seed = 1,
                             num.threads = 1)))
}
expect_leak <- function(expr, text) {
  expect_warning(expr, text, class = "afcp_warning_not_held_out")
}

test_that("fitted values are not taken for held-out predictions", {
  whole <- lm(y ~ x, rows)
  deleted <- unname(rows$y - residuals(whole) / (1 - hatvalues(whole)))
  for (fitted in list(1:100, 1:70)) {
    given <- replace(deleted, fitted, fitted(whole)[fitted])
    expect_leak(marginal(out_of_fold(whole, given), rows), "final model's own")
  }
  expect_leak(marginal(out_of_fold(whole, round(fitted(whole), 3)), rows),
              "final model's own")
  labels <- glm(factor(h) ~ x, binomial, rows)
  expect_leak(marginal(out_of_fold(labels, fitted(labels), data = rows), rows),
              "final model's own")
})

test_that("a perfect classifier's common probabilities are no evidence", {
  skip_if_not_installed("ranger")
  forest <- grow(Species ~ ., iris, probability = TRUE)
  expect_silent(marginal(out_of_fold(forest, data = iris), iris))
  skip_if_not_installed("rpart")
  set.seed(1)
  expect_silent(marginal(cross_fit(Species ~ ., iris, rpart::rpart), iris))
})

test_that("a learner that ignores its rows warns, even if it is random", {
  learner <- function(formula, data) lm(formula, rows[sample(100, 90), ])
  expect_leak(cross_fit(y ~ x, rows, learner, folds = 2), "never reads")
})

test_that("copied rows warn, unless their copies are held out with them", {
  set.seed(1)
  copied <- rows[c(1:100, 1:20, 1:20), ]
  expect_leak(marginal(cross_fit(y ~ x, copied, lm), copied), "copies")
  expect_silent(marginal(cross_fit(y ~ x, copied, lm, group = "id"), copied))
  # These rows repeat by chance.
  expect_silent(marginal(cross_fit(stations ~ mag, quakes, lm), quakes))
  skip_if_not_installed("ranger")
  expect_leak(marginal(out_of_fold(grow(y ~ x, copied), data = copied), rows),
              "copies")
  renumbered <- transform(copied, id = 1:140)
  forest <- out_of_fold(grow(y ~ x, renumbered), data = renumbered)
  expect_leak(marginal(forest, renumbered), "copies")
})

test_that("copies are told from chance among rounded numbers too", {
  withr::local_seed(1)
  rounded <- data.frame(age = sample(18:90, 800, TRUE), y = rbinom(800, 1, 0.1),
                        pressure = round(rnorm(800, 130, 18)),
                        mass = round(rnorm(800, 27, 4), 1))
  calibrate_on <- \(rows) marginal(cross_fit(y ~ ., rows, lm, folds = 3), rows)
  expect_silent(calibrate_on(rounded))
  expect_leak(calibrate_on(rounded[c(1:800, rep(which(rounded$y == 1), 3)), ]),
              "copies")
  # With fewer columns, many rows do repeat by chance.
  expect_gt(sum(duplicated(rounded[1:3])), 30)
  expect_silent(calibrate_on(rounded[1:3]))
})

test_that("levels that ranger sorted by the outcome are refused", {
  skip_if_not_installed("ranger")
  calibrate_forest <- function(formula, data, factors) {
    forest <- grow(formula, data, respect.unordered.factors = factors)
    marginal(out_of_fold(forest, data = data), data)
  }
  text <- transform(rows, site = letters[id %% 9 + 1])
  for (data in list(text, transform(text, site = factor(site, letters[9:1])))) {
    expect_error(calibrate_forest(y ~ x + site, data, "order"), "cross_fit",
                 class = "afcp_error_not_held_out")
  }
  expect_silent(calibrate_forest(y ~ x + site, data, "ignore"))
  expect_silent(calibrate_forest(y ~ x + g, text, "order"))
})

test_that("a recipe may not add rows, or use the outcome", {
  skip_if_not_installed("workflows")
  skip_if_not_installed("ranger")
  calibrate_forest <- function(recipe, mode = "regression") {
    set.seed(1)
    spec <- parsnip::rand_forest(mode, trees = 40)
    forest <- generics::fit(workflows::workflow(recipe, spec), rows)
    marginal(out_of_fold(forest), rows)
  }
  start <- recipes::recipe(y ~ x + id, rows)
  expect_silent(calibrate_forest(recipes::step_normalize(start, x)))
  expect_error(calibrate_forest(recipes::step_slice(start, c(1:100, 1:5))),
               "adds rows", class = "afcp_error_not_held_out")
  distances <- recipes::step_classdist(recipes::recipe(h ~ x + id, rows), x, id,
                                       class = "h")
  expect_error(calibrate_forest(distances, "classification"), "outcome",
               class = "afcp_error_not_held_out")
})

test_that("rows that caret resampled have no out-of-bag predictions", {
  skip_if_not_installed("caret")
  skip_if_not_installed("randomForest")
  set.seed(1)
  trained <- suppressPackageStartupMessages(caret::train(
    h ~ x, rows, method = "rf", ntree = 30, tuneGrid = data.frame(mtry = 1),
    trControl = caret::trainControl("none", sampling = function(x, y) {
      list(x = rbind(x, x), y = c(y, y))
    })
  ))
  expect_error(out_of_fold(trained), "cross_fit",
               class = "afcp_error_not_held_out")
})

test_that("fitted values are known after a file has cut their digits", {
  model <- lm(stations ~ mag + depth, quakes)
  floats <- writeBin(unname(fitted(model)), raw(), size = 4)
  for (cut in list(signif(fitted(model), 4), readBin(floats, 0, 1000, 4))) {
    expect_warning(marginal(out_of_fold(model, cut, data = quakes), quakes),
                   class = "afcp_warning_not_held_out")
  }
})

test_that("a cluster must be held out whole", {
  withr::local_seed(1)
  visits <- transform(rows, id = 1:25)
  calibrate_on <- \(model) marginal(model, visits, cluster = "id")
  expect_leak(calibrate_on(cross_fit(y ~ x, visits, lm)), "their cluster")
  expect_no_warning(calibrate_on(cross_fit(y ~ x, visits, lm, group = "id")))
  skip_if_not_installed("ranger")
  expect_leak(calibrate_on(out_of_fold(grow(y ~ x, visits), data = visits)),
              "their cluster")
})
