rows <- withr::with_seed(1, noisy_rows(60))

test_that("leaving one row out gives lm()'s deleted residuals", {
  model <- cross_fit(log(mpg) ~ wt, mtcars, lm, folds = 32, weights = hp)
  whole <- lm(log(mpg) ~ wt, mtcars, weights = hp)
  deleted <- unname(residuals(whole) / (1 - hatvalues(whole)))
  expect_equal(held_for(model, mtcars), log(mtcars$mpg) - deleted)

  # Of 32 scores, the threshold is the third largest.
  result <- predict(expect_silent(marginal(model, mtcars)), mtcars)
  expect_equal(result$.pred, unname(fitted(whole)))
  expect_equal(result$.pred_upper - result$.pred,
               rep(sort(abs(deleted))[30], 32))
})

test_that("every method calibrates on the held-out predictions, and says so", {
  model <- cross_fit(y ~ x, rows, lm, folds = 5)
  held <- double(60)
  for (k in 1:5) {
    out <- model$fold == k
    held[out] <- predict(lm(y ~ x, rows[!out, ]), rows[out, ])
  }
  final <- predict(lm(y ~ x, rows), rows)
  for (method in known_methods()) {
    fit <- quietly(method(model, rows, "g"))
    by_hand <- quietly(method(held, rows, "g", "y"))
    expect_equal(predict(fit, rows),
                 predict(by_hand, rows, predictions = final))
    expect_identical(fit$held_out, "5-fold cross-fitting")
  }
  expect_output(print(model), "5-fold cross-fitting for 60 rows")
})

test_that("a row gets its own prediction in any order or subset", {
  # The formula's columns alone can't tell these rows apart.
  twins <- transform(rows, x = 1, y = id %% 3)
  model <- cross_fit(y ~ x, twins, id_learner)
  expected <- sum(twins$id) - ave(twins$id, model$fold, FUN = sum) +
    twins$id / 1000
  for (taken in list(1:60, 60:1, sample(60, 25))) {
    given <- tibble::as_tibble(twins[taken, rev(names(twins))])
    given$g <- factor(given$g, c("hard", "easy"))
    given$added <- 1
    expect_identical(held_for(model, given), expected[taken])
  }
})

test_that("other, changed and repeated rows are refused", {
  model <- cross_fit(y ~ x, rows, lm)
  refuse <- function(data, text) {
    expect_error(marginal(model, data), text, class = "afcp_error_other_rows")
  }
  refuse(noisy_rows(60), "\\$model")
  refuse(rows[c(1:60, 7), ], "row 61")
  refuse(transform(rows, x = replace(x, 4, 9)), "row 4.*\"x\"")
  refuse(transform(rows, y = rev(y)), "rows 1, 2")
  expect_error(marginal(model, rows[names(rows) != "x"]),
               class = "afcp_error_missing_column")
})

test_that("folds spread each label, and keep groups whole", {
  set.seed(2)
  labelled <- transform(rows, y = rep(c("a", "b", "c"), c(45, 10, 5)),
                        family = rep(1:20, 3))
  counts <- table(cross_fit(y ~ x, labelled, id_learner, folds = 5)$fold,
                  labelled$y)
  expect_equal(as.vector(counts), rep(c(9, 2, 1), each = 5))

  fold <- cross_fit(y ~ x, labelled, id_learner, folds = 5,
                    group = "family")$fold
  expect_identical(fold, rep(fold[1:20], 3))
  expect_equal(as.vector(table(fold[labelled$y == "c"])), rep(1, 5))
})

test_that("a predictor's value with two rows is never all in one fold", {
  rare <- transform(rows, h = replace(h, 1:4, c("c", "c", "d", "d")))
  for (seed in 1:10) {
    set.seed(seed)
    fold <- cross_fit(y ~ h, rare, id_learner, folds = 3)$fold
    expect_true(fold[1] != fold[2] && fold[3] != fold[4])
  }
  rare$h[5] <- "e"
  expect_error(cross_fit(y ~ h, rare, lm), "merge", class = "afcp_error_fold")
})

test_that("a label with one row gets probability 0 there, and one warning", {
  skip_if_not_installed("nnet")
  labelled <- transform(rows, y = replace(h, 9, "c"))
  expect_warning(
    model <- cross_fit(y ~ x, labelled, nnet::multinom, trace = FALSE,
                       folds = 3),
    "1 of 3 folds", class = "afcp_warning_in_folds"
  )
  expect_identical(unname(model$predictions[9, "c"]), 0)
  expect_equal(rowSums(model$predictions), rep(1, 60))
  expect_identical(marginal(model, labelled)$labels, c("a", "b", "c"))
})

test_that("a forest's outcome and quantiles come through", {
  skip_if_not_installed("ranger")
  set.seed(3)
  model <- cross_fit(log(mpg) ~ wt, mtcars, ranger::ranger, quantreg = TRUE,
                     num.trees = 20, num.threads = 1, folds = 2)
  fit <- marginal(model, mtcars, score = "cqr", alpha = 0.2)
  scores <- unlist(lapply(1:2, function(k) {
    out <- mtcars[model$fold == k, ]
    q <- predict(model$fold_models[[k]], out, type = "quantiles",
                 quantiles = c(0.1, 0.9))$predictions
    pmax(q[, 1] - log(out$mpg), log(out$mpg) - q[, 2])
  }))
  expect_equal(sorted_scores(fit), sort(scores))
  expect_error(marginal(cross_fit(y ~ x, rows, lm), rows, score = "cqr"),
               class = "afcp_error_model_quantiles")
})

test_that("an unfitted workflow or model is a learner", {
  skip_if_not_installed("workflows")
  held <- function(learner, formula = y ~ x) {
    withr::with_seed(1, cross_fit(formula, rows, learner, folds = 2))
  }
  expected <- held_for(held(lm), rows)
  workflow <- workflows::workflow(y ~ x, parsnip::linear_reg())
  expect_equal(held_for(held(workflow, y ~ .), rows), expected)
  expect_equal(held_for(held(parsnip::linear_reg()), rows), expected)
  expect_error(held(workflow, x ~ y), class = "afcp_error_conflict")
})

test_that("compare_methods() takes a learner and its arguments likewise", {
  compare <- function(...) {
    withr::with_seed(1, compare_methods(h ~ x, rows, "g", ..., repetitions = 2,
                                        methods = "marginal"))
  }
  expect_identical(
    compare(learner = glm, family = binomial),
    compare(learner = function(formula, data) glm(formula, binomial, data))
  )
  expect_error(compare(learner = glm), "family = binomial",
               class = "afcp_error_argument")
  expect_error(compare(learner = glm, family = binomial, alhpa = 0.2), "alpha",
               class = "afcp_error_dots")
})

test_that("bad arguments are refused before any fold is fitted", {
  refuse <- function(class, ...) {
    expect_error(cross_fit(y ~ x, rows, ...),
                 class = paste0("afcp_error_", class))
  }
  refuse("argument", "lm")
  refuse("argument", lm, folds = 1)
  refuse("argument", function(formula, data) 1)
  refuse("no_rows", lm, folds = 61)
  refuse("no_rows", lm, group = "g")
  refuse("missing_column", lm, group = "family")
  refuse("dots", lm, fold = 3)
  refuse("dots", lm, 3)
  refuse("dots", id_learner, size = 3)
  refuse("learner", function(formula, data) stop("no"))
})

test_that("an argument with a value for each row must be a column", {
  fit <- function(...) cross_fit(age ~ p, people, lm, ..., progress = FALSE)
  expect_error(fit(subset = people$p > 0.2), class = "afcp_error_argument")
  expect_error(fit(weights = rep(1, 80)), class = "afcp_error_argument")
  expect_equal(coef(fit(subset = p > 0.2)$model),
               coef(lm(age ~ p, people[people$p > 0.2, ])))
})

test_that("a model of quantiles alone can be cross-fitted", {
  skip_if_not_installed("quantreg")
  model <- suppressWarnings(cross_fit(age ~ p, people, quantreg::rq, folds = 2,
                                      tau = c(0.05, 0.95), progress = FALSE))
  expect_identical(glance(marginal(model, people, score = "cqr"))$n, 80L)
})

test_that("counts of successes are cross-fitted as shares", {
  counts <- transform(rows, hits = id %% 7, misses = id %% 4 + 1)
  formula <- cbind(hits, misses) ~ x
  model <- cross_fit(formula, counts, glm, family = binomial, folds = 2)
  held <- unsplit(lapply(1:2, function(k) {
    predict(glm(formula, binomial, counts[model$fold != k, ]),
            counts[model$fold == k, ], type = "response")
  }), model$fold)
  expect_equal(sorted_scores(marginal(model, counts)),
               sort(unname(with(counts, abs(hits / (hits + misses) - held)))))
})

test_that("a column that is named bare reaches any learner", {
  learner <- function(formula, data, by, times) {
    function(new_data) new_data$x + times * sum(by)
  }
  # `x` is a column too, but the number is meant.
  x <- 2
  model <- cross_fit(y ~ x, rows, learner, by = -id, times = x, folds = 2)
  others <- sum(rows$id) - ave(rows$id, model$fold, FUN = sum)
  expect_equal(held_for(model, rows), rows$x - 2 * others)
})
