p <- probabilities_of(people)
fit <- afcp(p, people, "region", "y")
intervals <- afcp(people$p, people, "region", "age")

test_that("an argument's error gives its value, and what is allowed", {
  expect_snapshot_condition(afcp(p, people, "region", "y", alpha = 90))
  expect_snapshot_condition(afcp(p, people, "region", "y", alpha = "0.1"))
  expect_snapshot_condition(afcp(p, people, "region", "y", alpha = 1:2 / 10))
  expect_snapshot_condition(afcp_groups(p, people, "sex", "y", test_level = 0))
  expect_snapshot_condition(afcp(p, people, "sex", "y", max_attributes = 1.5))
  expect_snapshot_condition(afcp(p, people, "sex", "y", max_attributes = 9))
  expect_snapshot_condition(afcp(p, people, "region", "y", tight = NA))
  expect_snapshot_condition(exhaustive(p, people, "sex", "y", by_label = NULL))
  expect_snapshot_condition(afcp(p, people, "region", "y", score = "APS"))
  expect_snapshot_condition(afcp(p, people, "region", "y", score = score_aps))
  expect_snapshot_condition(afcp(p, as.matrix(people), "region", "y"))
  expect_snapshot_condition(afcp(p, people, "region", factor(people$y)))
  expect_snapshot_condition(afcp(p[0, ], people[0, ], "region", "y"))
  expect_snapshot_condition(predict(fit, people, predictions = p, type = "set"))
  withr::local_options(afcp.threads = 0)
  expect_snapshot_condition(predict(fit, people, predictions = p))
})

test_that("every method refuses an alpha outside (0, 1)", {
  for (method in method_names) {
    for (alpha in list(0, 1, -0.1, NA_real_, NaN, Inf, NULL, TRUE)) {
      expect_error(match.fun(method)(p, people, "sex", "y", alpha = alpha),
                   "`alpha`", class = "afcp_error_argument")
    }
  }
})

test_that("a missing argument is named", {
  expect_snapshot_condition(afcp(p, people, outcome = "y"))
  expect_snapshot_condition(afcp(p, people, "region"))
  expect_snapshot_condition(predict(fit))
  expect_snapshot_condition(predict(fit, people))
})

test_that("a column's name must be in quotes", {
  expect_snapshot_condition(afcp(p, people, c(region, sex), "y"))
  expect_snapshot_condition(afcp(p, people, "region", age))
})

test_that("a misspelt or unnamed argument is an error", {
  expect_snapshot_condition(afcp(p, people, "region", "y", alhpa = 0.2))
  expect_snapshot_condition(marginal(p, people, "region", "y", tight = TRUE))
  expect_snapshot_condition(afcp(p, people, "region", "y", 0.2))
  expect_snapshot_condition(predict(fit, people, prediction = p))
})

test_that("options that do not go together are refused, with the reason", {
  expect_snapshot_condition(
    afcp(people$p, people, "region", "age", by_label = TRUE)
  )
  expect_snapshot_condition(
    afcp(people$p, people, "region", score = "anomaly", by_label = TRUE)
  )
  expect_snapshot_condition(afcp(p, people, "region", "y", score = "anomaly"))
  expect_snapshot_condition(afcp(p, people, "region", "y", score = "residual"))
  expect_snapshot_condition(afcp(p, people, "sex", "age", score = "residual"))
  expect_snapshot_condition(afcp(people$p, people, "sex", "age", score = "cqr"))
  expect_snapshot_condition(afcp(people$p, people, "sex", "age", score = "lac"))
  expect_snapshot_condition(predict(intervals, people, type = "matrix"))
  expect_snapshot_condition(predict(intervals, people, allow_empty = FALSE))
  expect_snapshot_condition(
    predict(fit, people, type = "p_value", allow_empty = FALSE)
  )
  expect_snapshot_condition(predict(fit, people, newdata = people))
})

test_that("a classifier takes only the scores for probabilities", {
  model <- glm(two ~ x, binomial, model_train)
  expect_snapshot_condition(marginal(model, model_new, score = "precomputed"))
  expect_error(marginal(model, model_new, score = "residual"),
               class = "afcp_error_conflict")
  expect_error(marginal(model, model_new, score = "anomaly"),
               class = "afcp_error_predictions")
})

test_that("the score is chosen by the outcome, or asked for when in doubt", {
  task_of <- function(y, model) {
    glance(quietly(fit_people(with_column(people, "y", y), model = model)))$task
  }
  is_yes <- as.integer(people$y == "yes")
  expect_identical(task_of(people$y, people$p), "labels")
  expect_identical(task_of(is_yes == 1, people$p), "labels")
  expect_identical(task_of(is_yes, unname(p)), "labels")
  expect_identical(task_of(is_yes, data.frame(.pred_1 = people$p)), "labels")
  expect_identical(task_of(people$age, people$p), "intervals")
  expect_identical(task_of(is_yes * 50, people$age), "intervals")

  late <- data.frame(y = c(rep(0:1, 100), 2))
  expect_identical(glance(marginal(late$y / 2, late, outcome = "y"))$task,
                   "intervals")
  expect_snapshot_condition(task_of(is_yes, people$p))
  expect_snapshot_condition(task_of(people$age, cbind(lwr = 1:80, upr = 90)))
})

test_that("a condition names the user's call, however deep it arose", {
  error <- expect_error(afcp(p * 2, people, "sex", "y"), class = "afcp_error")
  expect_identical(error$call, quote(afcp(p * 2, people, "sex", "y")))
  error <- expect_error(afcp(p, people, "sex", "y", score = score_saps(0)))
  expect_identical(error$call, quote(score_saps(0)))
  warning <- expect_warning(marginal(1, people[1, ], score = "anomaly"),
                            class = "afcp_warning")
  expect_identical(warning$call[[1]], quote(marginal))
})
