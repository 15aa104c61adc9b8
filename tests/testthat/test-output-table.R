fit_labels <- function(model, y, ...) {
  marginal(model, data.frame(y = y), outcome = "y", ...)
}

sets_of <- function(fit, predictions) {
  rows <- data.frame(row = seq_len(NROW(predictions)))
  as.character(predict(fit, rows, predictions = predictions)$.pred_set)
}

test_that("probabilities may be exactly 0 or 1, even as integers", {
  certain <- cbind(a = c(1L, 0L), b = c(0L, 1L))
  fit <- fit_labels(certain[rep(1:2, 10), ], rep(c("a", "b"), 10))
  expect_identical(sets_of(fit, rbind(certain, 0.5)), c("{a}", "{b}", "{}"))
})

test_that("probabilities may all be tied", {
  tied <- matrix(1 / 3, 21, 3, dimnames = list(NULL, c("a", "b", "c")))
  expect_identical(sets_of(fit_labels(tied, rep(c("a", "b", "c"), 7)), tied),
                   rep("{a, b, c}", 21))
})

test_that("probabilities may be in single precision, or rounded", {
  single <- function(x) {
    x[] <- readBin(writeBin(c(x), raw(), size = 4), 0, length(x), size = 4)
    x
  }
  model <- single(probabilities_of(people))
  expect_true(any(rowSums(model) != 1))
  expect_equal(p_values_of(fit_people(model = model),
                           predictions = single(probabilities_of(newcomers))),
               literal_p_values())

  fit <- fit_people()
  expect_silent(predict_people(fit, predictions = matrix(0.498, 12, 2)))
  expect_error(predict_people(fit, predictions = matrix(0.497, 12, 2)),
               class = "afcp_error_probabilities")
})

test_that("values that are not probabilities are refused, with remedies", {
  p <- probabilities_of(people)
  expect_snapshot_condition(fit_people(model = qlogis(people$p / 2 + 0.25)))
  for (model in list(log(p / 2 + 0.25), p * 100, p * 7 + 2, replace(p, 3, Inf),
                     1 + (people$y == "yes"))) {
    expect_error(fit_people(model = model), "from 0 to 1",
                 class = "afcp_error_probabilities")
  }
  expect_snapshot_condition(fit_people(model = p / 2))
  expect_snapshot_condition(fit_people(model = factor(people$y)))
  expect_snapshot_condition(fit_people(model = people$y))
  expect_snapshot_condition(fit_people(model = sub("[.]", ",", people$p)))
  expect_snapshot_condition(fit_labels(c(0.2, 0.4), c("a", "a")))
  expect_snapshot_condition(
    predict_people(fit_people(), predictions = newcomers$p * 100)
  )
})

test_that("predictions must be numbers, one row for each row of the data", {
  expect_snapshot_condition(fit_people(model = people$p[-1]))
  expect_snapshot_condition(predict_people(fit_people(), predictions = 0.5))
  expect_snapshot_condition(fit_people(model = array(0.5, c(80, 2, 1))))
  expect_snapshot_condition(fit_people(model = people[0]))
  expect_snapshot_condition(
    fit_people(model = tibble::tibble(a = people$p, b = matrix(0, 80, 2)))
  )
})

test_that("NA in a calibration outcome or prediction gives the rows", {
  gaps <- c(2L, 50L)
  gappy <- function(x) replace(x, gaps, NA)
  expect_snapshot_condition(
    fit_people(with_column(people, "y", gappy(people$y)))
  )
  expect_snapshot_condition(fit_people(model = gappy(people$p)))

  calls <- alist(
    fit_people(with_column(people, "y", factor(gappy(people$y)))),
    fit_people(with_column(people, "y", addNA(gappy(people$y)))),
    fit_people(model = gappy(probabilities_of(people)), score = "precomputed"),
    fit_people(model = replace(people$p, gaps, NaN)),
    fit_people(with_column(people, "y", gappy(people$age)), model = people$age),
    fit_people(outcome = "age", model = gappy(people$age)),
    fit_people(outcome = "age", model = cbind(0, gappy(people$age)),
               score = "cqr"),
    fit_people(outcome = NULL, model = gappy(people$p), score = "anomaly")
  )
  for (call in calls) {
    error <- expect_error(eval(call), class = "afcp_error_missing_values")
    expect_identical(error$rows, gaps)
  }

  skip_if_not_installed("haven")
  ages <- haven::labelled_spss(replace(people$age, gaps, 999), na_values = 999)
  expect_error(fit_people(with_column(people, "y", ages), model = people$age),
               "rows 2 and 50", class = "afcp_error_missing_values")
})

test_that("intervals need finite numbers", {
  expect_snapshot_condition(
    fit_people(outcome = "age", model = replace(people$age, 5, Inf))
  )
  expect_error(
    fit_people(with_column(people, "y", log(0:79)), model = people$age),
    class = "afcp_error_infinite_values"
  )
})
