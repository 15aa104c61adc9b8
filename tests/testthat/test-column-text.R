# What read.csv() makes of `data` once `edit` has changed the file's lines.
through_csv <- function(data, edit = identity, ...) {
  lines <- utils::capture.output(
    utils::write.csv(data, quote = FALSE, row.names = FALSE)
  )
  utils::read.csv(text = edit(lines), ...)
}

test_that("data and predictions read from CSV give the same result", {
  for (as_factors in c(FALSE, TRUE)) {
    read <- function(data) through_csv(data, stringsAsFactors = as_factors)
    fit <- fit_people(read(people), model = read(probabilities_of(people)))
    expect_equal(p_values_of(fit, read(newcomers)), literal_p_values())
  }
})

test_that("an empty field in the outcome is missing, unless it is a label", {
  data <- through_csv(with_column(people, "y", replace(people$y, 4, "")))
  expect_snapshot_condition(fit_people(data, model = data$p))

  ticked <- ifelse(people$y == "yes", "yes", "")
  fit <- fit_people(with_column(people, "y", factor(ticked)), model = people$p)
  expect_equal(p_values_of(fit, predictions = newcomers$p), literal_p_values())
})

test_that("a stray word among numbers is named", {
  data <- through_csv(with_column(people, "age", replace(people$age, 4, "?")))
  expect_snapshot_condition(fit_people(data, ~ I(age > 40)))
  expect_error(fit_people(data, ~ cut(age, c(0, 40, Inf))), "holds \"?\"",
               fixed = TRUE, class = "afcp_error_formula")
})

test_that("a space after each comma can't fail a comparison in silence", {
  spaced <- function(data) through_csv(data, function(x) gsub(",", ", ", x))
  expect_snapshot_condition(
    fit_people(spaced(people), ~ I(sex == "F"), model = people$p)
  )
  for (formula in c(~ region * I("F" != sex), ~ I(!sex %in% c("F", "X")))) {
    expect_silent(fit <- fit_people(people, formula))
    expect_identical(warning_classes(predict_people(fit, spaced(newcomers))),
                     "afcp_warning_near_twins")
  }
  expect_silent(
    fit_people(spaced(people), ~ I(trimws(sex) == "F"), model = people$p)
  )
})

test_that("an accent stored as a mark of its own makes another value", {
  fit <- fit_people(with_column(people, "region", "s\u00fcd"))
  expect_warning(
    predict_people(fit, with_column(newcomers, "region", "su\u0308d")),
    class = "afcp_warning_unseen_value"
  )
})
