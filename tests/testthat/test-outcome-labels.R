expected <- literal_p_values()

labels_of <- function(y, model) {
  fit <- quietly(marginal(model, data.frame(y = y), outcome = "y"))
  colnames(predict(fit, people[0, ], type = "matrix"))
}

even <- function(n, labels) {
  matrix(1 / length(labels), n, length(labels), dimnames = list(NULL, labels))
}

test_that("labels follow the factor, or else are sorted in no locale", {
  expect_identical(labels_of(c(10, 2), even(2, c(10, 2))), c("2", "10"))
  expect_identical(labels_of(c("10", "2"), even(2, c(10, 2))), c("2", "10"))
  expect_identical(labels_of(c("a", "B"), even(2, c("a", "B"))), c("B", "a"))
  expect_identical(labels_of(factor(1:2, 3:1), even(2, 1:3)), c("3", "2", "1"))
  expect_identical(labels_of(factor(1:2, 2:1), even(2, 1:3)), c("2", "1", "3"))
  expect_identical(labels_of(factor(c(1, 3)), even(2, 1:3)), c("1", "2", "3"))
  expect_identical(labels_of("7", cbind("5" = 0.5)), c("5", "7"))
  expect_identical(labels_of(factor(1:2, 1:3), cbind("2" = c(0.5, 0.5))),
                   c("1", "2"))
})

test_that("columns are matched by name, in any order and any form", {
  for (labels in list(c("no", "yes"), c(2, 10), c(-1, 7))) {
    data <- with_column(people, "y", labels[1 + (people$y == "yes")])
    forms <- list(
      function(rows) probabilities_of(rows, labels)[, 2:1],
      function(rows) as.data.frame(probabilities_of(rows, labels)),
      function(rows) {
        data.frame(.pred_class = factor(rows$y), rows, check.names = FALSE,
                   probabilities_of(rows, paste0(".pred_", labels))[, 2:1])
      },
      function(rows) tibble::tibble(all = probabilities_of(rows, labels))
    )
    for (before in forms) {
      fit <- fit_people(data, model = before(people))
      for (after in forms) {
        expect_equal(p_values_of(fit, predictions = after(newcomers)), expected)
      }
    }
  }
})

test_that("unnamed columns are taken in label order", {
  forms <- list(
    function(p) cbind(1 - p, p), function(p) matrix(c(1 - p, p), ncol = 2),
    function(p) as.data.frame(matrix(c(1 - p, p), ncol = 2)),
    function(p) data.frame(matrix(c(1 - p, p), ncol = 2))
  )
  for (form in forms) {
    fit <- fit_people(model = form(people$p))
    expect_equal(p_values_of(fit, predictions = form(newcomers$p)), expected)
  }
  expect_snapshot_condition(fit_people(model = matrix(1 / 3, 80, 3)))
})

test_that("one row of predictions may have been dropped to a vector", {
  row <- probabilities_of(newcomers)[1, 2:1]
  expect_equal(p_values_of(fit_people(), newcomers[1, ], predictions = row),
               expected[1, , drop = FALSE])
})

test_that("one column is the label that it names, or else the second", {
  fit <- fit_people(model = people$p)
  expect_equal(p_values_of(fit, predictions = newcomers$p), expected)
  expect_equal(p_values_of(fit), expected)
  expect_match(paste(capture.output(fit), collapse = " "), "assumed.*\"yes\"")

  fit <- fit_people(model = data.frame(.pred_no = 1 - people$p))
  expect_equal(p_values_of(fit, predictions = 1 - newcomers$p), expected)
  expect_equal(p_values_of(fit, predictions = cbind(yes = newcomers$p)),
               expected)
  expect_snapshot_condition(fit_people(model = cbind(No = 1 - people$p)))
})

test_that("the wrong label's probability gets a warning", {
  expect_snapshot_condition(fit_people(model = 1 - people$p))
  expect_snapshot_condition(
    fit_people(model = probabilities_of(people, c("yes", "no")))
  )
})

test_that("columns that lose their names after calibration get a warning", {
  fit <- fit_people(model = probabilities_of(people)[, 2:1])
  expect_snapshot_condition(
    predict_people(fit, predictions = unname(probabilities_of(newcomers)))
  )
  fit <- fit_people(model = people["p"])
  expect_silent(predict_people(fit, predictions = newcomers["p"]))
  expect_warning(predict_people(fit, predictions = cbind(q = 1 - newcomers$p)),
                 class = "afcp_warning_changed_columns")
})

test_that("a label absent from calibration can be in a set", {
  model <- cbind(a = 1 - 1:9 / 20, b = 1:9 / 20, c = 0)
  fit <- marginal(model, data.frame(y = rep("a", 9)), outcome = "y")
  # The threshold is the largest of the nine scores, 0.45.
  result <- predict(fit, people[1, ], predictions = c(c = 0.6, a = 0.4, b = 0))
  expect_identical(as.character(result$.pred_set), "{c}")
})

test_that("a label with no column, or a column with no label, is an error", {
  data <- people
  data$y[c(4, 7)] <- "yes."
  expect_snapshot_condition(fit_people(data))
  fit <- fit_people()
  ask <- function(labels) predict_people(fit, predictions = even(12, labels))
  expect_snapshot_condition(ask(c("no", "Yes")))
  expect_snapshot_condition(ask(c("no", "yes", "maybe")))
  expect_error(fit_people(model = even(80, c("no", "yes", "yes"))),
               class = "afcp_error_label_columns")
})

test_that("a level that the model dropped has probability 0, with a warning", {
  skip_if_not_installed("nnet")
  train <- without_label("mid")
  model <- suppressWarnings(nnet::multinom(three ~ x, train, trace = FALSE))
  data <- model_rows(60, seed = 3)
  expect_snapshot_condition(marginal(model, data))

  with_zeros <- function(rows) {
    high <- unname(predict(model, rows, type = "probs"))
    cbind(low = 1 - high, mid = 0, high = high)
  }
  expect_equal(
    predict(quietly(marginal(model, data)), model_new, type = "p_value"),
    predict(marginal(with_zeros, data, outcome = "three"), model_new,
            type = "p_value")
  )
  expect_silent(marginal(model, droplevels(data[data$three != "mid", ])))
})

test_that("the ordinal score needs labels that have an order", {
  y <- rep(c("low", "mid", "high"), 3)
  expect_snapshot_condition(
    marginal(even(9, y[1:3]), data.frame(y), outcome = "y", score = "ordinal")
  )
})
