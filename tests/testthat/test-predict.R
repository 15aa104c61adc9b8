# Nine scores, of which the largest is the threshold at alpha = 0.1.
nine <- data.frame(g = "a", y = factor("no", c("no", "yes")), size = 1:9)
two <- data.frame(g = c("a", "a"))
fits <- list(
  labels = afcp(1:9 / 20, nine, "g", "y"),
  by_label = quietly(afcp(1:9 / 20, nine, "g", "y", by_label = TRUE)),
  residual = afcp(rep(0, 9), nine, "g", "size"),
  cqr = afcp(cbind(rep(-5, 9), 12), nine, "g", "size", score = "cqr"),
  anomaly = afcp(1:9, nine, "g", score = "anomaly")
)
predictions <- list(labels = c(0.22, 0.5), by_label = c(0.22, 0.5),
                    residual = c(10, -1), cqr = rbind(c(0, 10), c(0, 5)),
                    anomaly = c(4.5, 10))

columns_of <- function(task, ...) {
  result <- predict(fits[[task]], two, predictions = predictions[[task]], ...)
  lapply(result, function(column) as.vector(unclass(column)))
}

test_that("each task has its columns, with values worked by hand", {
  expect_identical(
    columns_of("labels"),
    list(.pred_set = c("{no}", "{}"), .set_size = 1:0,
         .protected = c("none", "none"))
  )
  expect_named(columns_of("by_label"),
               c(".pred_set", ".set_size", ".protected", ".protected_any"))
  expect_equal(
    columns_of("residual"),
    list(.pred = c(10, -1), .pred_lower = c(1, -10), .pred_upper = c(19, 8),
         .protected = c("none", "none"))
  )
  # The threshold is 9 - 12, so each end moves in by 3, and 0 to 5 closes up.
  expect_equal(
    columns_of("cqr"),
    list(.pred_lower = c(3, NA), .pred_upper = c(7, NA),
         .protected = c("none", "none"))
  )
  expect_equal(
    columns_of("anomaly"),
    list(.p_value = c(0.6, 0.1), .outlier = c(FALSE, TRUE),
         .protected = c("none", "none"))
  )
})

test_that("`type` gives a matrix with the labels as column names", {
  ask <- function(...) predict(fits$labels, predictions = c(0.22, 0.5), ...)
  expect_identical(ask(two, type = "matrix"),
                   cbind(no = c(TRUE, FALSE), yes = FALSE))
  expect_equal(ask(two, type = "p_value"), cbind(no = c(0.6, 0.1), yes = 0.1))
  expect_identical(ask(newdata = two), ask(two))
})

test_that("`allow_empty = FALSE` adds the lowest-scoring label", {
  ask <- function(...) {
    predict(fits$labels, nine[1:4, ], predictions = c(0.1, 0.52, 0.48, NA),
            allow_empty = FALSE, ...)
  }
  expect_identical(format(ask()$.pred_set), c("{no}", "{yes}", "{no}", NA))
  expect_identical(ask()$.set_size, c(1L, 1L, 1L, NA))
  expect_identical(ask(type = "matrix"), as.matrix(ask()$.pred_set))
})

test_that("no rows give the same columns, with no rows", {
  for (task in names(fits)) {
    ask <- function(...) predict(fits[[task]], two[0, , drop = FALSE], ...)
    full <- predict(fits[[task]], two, predictions = predictions[[task]])
    expect_identical(ask(), full[0, ])
    expect_identical(ask(predictions = vctrs::vec_ptype(predictions[[task]])),
                     full[0, ])
  }
  expect_identical(predict(fits$labels, nine[0, ], type = "p_value"),
                   cbind(no = double(), yes = double()))
})

test_that("a missing prediction gives NA in its row alone", {
  for (task in names(fits)) {
    full <- predict(fits[[task]], two, predictions = predictions[[task]])
    gappy <- vctrs::vec_slice(predictions[[task]], c(1, 1, 2))
    for (gap in c(NA, NaN)) {
      result <- predict(fits[[task]], nine[1:3, ],
                        predictions = replace(gappy, 2, gap))
      expect_identical(result[-2, ], full)
      expect_true(all(vapply(result[2, ], is.na, NA)))
    }
  }
  for (type in c("matrix", "p_value")) {
    result <- predict(fits$labels, two, predictions = c(NA, 0.1), type = type)
    expect_identical(is.na(result), cbind(no = 1:2 == 1, yes = 1:2 == 1))
  }
  expect_identical(predict(fits$labels, two, predictions = c(NA, NA))$.set_size,
                   c(NA_integer_, NA_integer_))
})

test_that("bounds are found by name, or keep the roles that they had", {
  lower_end <- function(before, after) {
    fit <- marginal(before, nine, outcome = "size", score = "cqr")
    predict(fit, nine[1, ], predictions = after)$.pred_lower
  }
  before <- data.frame(q05 = rep(-5, 9), q95 = 12)
  expect_identical(lower_end(before, data.frame(q95 = 10, q05 = 0)), 3)
  expect_identical(lower_end(before, cbind(upr = 10, fit = 1, lwr = 0)), 3)
  expect_identical(lower_end(before, c(0, 10)), 3)

  tidy_form <- data.frame(.pred_upper = 10, .pred = 4, .pred_lower = 0, id = 1)
  expect_identical(lower_end(before, tidy_form), 3)
  expect_identical(
    predict(fits$residual, nine[1, ], predictions = tidy_form)$.pred, 4
  )
})

test_that("predictions given to predict() replace the model's", {
  fit <- afcp(function(new_data) new_data$size * 0, nine, "g", "size")
  expect_identical(predict(fit, nine[1, ])$.pred_upper, 9)
  expect_identical(predict(fit, nine[1, ], predictions = 1)$.pred_upper, 10)
})

test_that("draws come from R's generator, one for each row in order", {
  withr::local_seed(1)
  draws <- runif(93)
  scores <- function(rows, u) {
    literal_scores(unname(probabilities_of(rows)), score_aps(), u)
  }
  true_scores <- scores(people, draws[1:80])[cbind(1:80,
                                                   1 + (people$y == "yes"))]
  expected <- apply(scores(newcomers, draws[81:92]), 1:2, function(score) {
    (1 + sum(true_scores >= score)) / 81
  })

  set.seed(1)
  fit <- fit_people(score = "aps", method = "marginal")
  expect_equal(p_values_of(fit), expected)
  expect_equal(p_values_of(fit, u = draws[81:92]), expected)
  expect_identical(runif(1), draws[93])

  # A model that draws numbers of its own must not take the rows' draws.
  noisy <- function(new_data) new_data$p + 0 * runif(1)
  set.seed(1)
  fit <- fit_people(model = noisy, score = "aps", method = "marginal")
  expect_equal(p_values_of(fit, u = draws[81:92]), expected)
})

test_that("a score that is not randomised leaves the generator alone", {
  withr::local_seed(1)
  seed <- .Random.seed
  for (score in list("lac", score_aps(randomize = FALSE))) {
    fit <- fit_people(score = score)
    expect_identical(p_values_of(fit), p_values_of(fit, u = rep(0.5, 12)))
  }
  marginal(glm(two ~ x, binomial, model_train), model_new)
  expect_identical(.Random.seed, seed)

  rm(".Random.seed", envir = globalenv())
  predict(marginal(lm(amount ~ x, model_train), model_new), model_new)
  expect_false(exists(".Random.seed", globalenv()))
})

test_that("`u` must hold one uniform draw for each row", {
  ask <- function(u) predict(fits$labels, two, predictions = 0:1, u = u)
  expect_snapshot_condition(ask(0.5))
  expect_snapshot_condition(ask(c(0.5, 2)))
  expect_error(ask(c(NA, 0)), class = "afcp_error_argument")
})

test_that("a result that R can't hold is refused before any work", {
  expect_snapshot_condition(check_result_size(2^31 - 1, 2^22, "matrix"))

  skip_without_processes()
  # Each result needs 400 MB or more; the inputs share their memory.
  classes <- callr::r(function() {
    mem.maxVSize(200)
    uniform <- function(new_data) matrix(0.01, nrow(new_data), 100)
    data <- data.frame(y = factor(1:100))
    fit <- afcp::marginal(uniform, data, outcome = "y")
    rows <- function(n) vctrs::new_data_frame(n = as.integer(n))
    columns <- vctrs::new_data_frame(rep(list(rep(0.01, 1e6)), 100))
    class_of <- function(expr) class(tryCatch(expr, error = identity))[1]
    c(class_of(predict(fit, rows(1e6), type = "p_value")),
      class_of(predict(fit, rows(2e6), type = "matrix")),
      class_of(predict(fit, rows(1e8))),
      class_of(afcp::nonconformity(columns)))
  }, libpath = process_libraries())
  expect_identical(classes, rep("afcp_error_too_large", 4))
})

test_that("the number of threads is a whole number from 1 to 256", {
  for (threads in list(257, 1.5, NA, "2", 1:2, Inf)) {
    withr::local_options(afcp.threads = threads)
    expect_error(columns_of("labels"), class = "afcp_error_argument")
  }
})
