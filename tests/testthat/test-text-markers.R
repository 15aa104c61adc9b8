awkward <- c("{stop(\"x\")}", "a + b", "none", "(all)", "(label)", "a, b",
             "`a`", "a\\", "{", "%s", "<NA>", "a:b")

test_that("awkward text works as a column name, a group and a label", {
  for (text in awkward) {
    recode <- function(data) {
      data$region[data$region == "south"] <- text
      data$y[data$y == "yes"] <- text
      stats::setNames(data, c(text, names(data)[-1]))
    }
    labels <- c("no", text)
    fit <- fit_people(recode(people), text,
                      model = probabilities_of(people, labels))
    ask <- function(...) {
      predict(fit, recode(newcomers), ...,
              predictions = probabilities_of(newcomers, labels))
    }
    expect_equal(unname(ask(type = "p_value")[, labels]), literal_p_values())
    expect_identical(set_contains(ask()$.pred_set, text),
                     literal_p_values()[, 2] > 0.1)
  }
})

test_that("a name that could be taken for a marker is put in backticks", {
  protected <- function(names) {
    rename <- function(data) {
      stats::setNames(data, replace(names(data), seq_along(names), names))
    }
    fit <- fit_people(rename(people), names)
    unique(predict_people(fit, rename(newcomers))$.protected)
  }
  expect_identical(protected(c("a", "b")), "a + b")
  expect_identical(protected("a + b"), "`a + b`")
  expect_identical(protected(c("none", "(all)")), "`none` + `(all)`")
  expect_identical(protected("`none`"), "`\\`none\\``")
  expect_identical(protected("{stop(\"x\")}"), "{stop(\"x\")}")

  fit <- fit_people(with_column(people, "region", "(all)"))
  expect_identical(tidy(fit)$group, "`(all)`")
})

test_that("groups of an intersection can't be confused", {
  data <- with_column(people, "region", c("a:b", "a"))
  data$sex <- c("c", "b:c")
  expect_setequal(tidy(fit_people(data, ~ region:sex))$group,
                  c("`a:b`:c", "a:`b:c`"))
})

test_that("user text in a message is never evaluated", {
  text <- "{stop(\"x\")}"
  named <- with_column(people, text, people$region)
  expect_snapshot_condition(fit_people(sensitive = text))
  expect_snapshot_condition(fit_people(with_column(people, "y", text)))
  expect_snapshot_condition(
    predict_people(fit_people(named, text), with_column(newcomers, text, text))
  )

  twins <- with_column(people, text, c(text, toupper(text)))
  failing <- function(new_data) stop(text)
  calls <- alist(
    fit_people(twins, text), fit_people(score = text),
    fit_people(outcome = text), fit_people(model = rep(text, 80)),
    fit_people(model = failing), fit_people(named, c(text, text)),
    fit_people(named, text, text), fit_people(named, ~ rank(`{stop("x")}`)),
    fit_people(named, ~ log(`{stop("x")}`)), score_aps(`{stop("x")}` = 1),
    fit_people(with_column(people, text, NA), outcome = text),
    fit_people(with_column(people, text, as.list(1:80)), text),
    fit_people(model = structure(list(), class = text)),
    set_contains(predict_people(fit_people())$.pred_set, text)
  )
  for (call in calls) {
    condition <- tryCatch(eval(call), afcp_error = identity,
                          afcp_warning = identity)
    expect_match(conditionMessage(condition), "{stop(", fixed = TRUE)
  }
})
