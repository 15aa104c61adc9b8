verdict_of <- function(result) {
  paste(assessment_verdict(attr(result, "findings")[[1]]), collapse = " ")
}

# One label, with `missed` of the `n` new rows beyond every threshold.
assess_missing <- function(fit, missed, n, g = "a") {
  scores <- cbind(rep(c(1e6, 0), c(missed, n - missed)))
  assess_coverage(fit, data.frame(g = rep_len(g, n), y = 1),
                  predictions = scores)
}

test_that("the test of luck is the tail of the beta-binomial distribution", {
  # With 99 calibration rows the miss rate is Beta(10, 90); so too with 105.
  tail <- sum(exp(lchoose(200, 35:200) + lbeta(10 + 35:200, 290 - 35:200) -
                    lbeta(10, 90)))
  expect_equal(luck_p_value(35, 200, c(99, 105), 0.1), c(tail, tail))
})

test_that("a shortfall is luck after few calibration rows, but not many", {
  calibrated_on <- function(n) {
    fit_scores("marginal", as.double(1:n), data.frame(g = rep("a", n)))
  }
  few <- assess_missing(calibrated_on(100), 130, 1000)
  many <- assess_missing(calibrated_on(10000), 130, 1000)
  expect_true(all(few$short, many$short))
  expect_match(verdict_of(few), "^No group is short.*luck of one")
  expect_match(verdict_of(many), "^2 groups are short")
  expect_no_match(verdict_of(many), "luck")
})

test_that("a group has its own rows' luck only if it has its own threshold", {
  groups <- data.frame(g = rep(c(rep("a", 99), "b"), 50))
  is_luck <- function(method) {
    fit <- fit_scores(method, as.double(1:5000), groups)
    result <- assess_missing(fit, 160, 1000, "b")
    attr(result, "findings")[[1]]$groups$is_luck[2]
  }
  expect_true(is_luck("partial_equalized"))
  expect_false(is_luck("afcp_groups"))
  expect_false(is_luck("marginal"))
})

test_that("the verdict names gaps, labels, sizes and empty sets", {
  # In "b", 40 of 50 rows of "no" get nothing. In "a" each set has both labels.
  rows <- data.frame(g = rep(c("a", "b"), each = 100), y = c("no", "yes"))
  sets <- cbind(no = rows$g == "a" | (rows$y == "no" & 1:200 > 180),
                yes = rows$g == "a" | rows$y == "yes")
  result <- assess_coverage(sets, rows, outcome = "y", sensitive = "g")
  expect_snapshot_output(
    writeLines(assessment_verdict(attr(result, "findings")[[1]]))
  )
  expect_output(print(result), "short of the 90% target")
  expect_no_match(capture_output(print(result[1:2, ])), "target")
})

test_that("a healthy assessment has a verdict of one line", {
  rows <- data.frame(g = rep(c("a", "b"), each = 100), y = "yes")
  sets <- cbind(yes = 1:200 %% 10 > 0, no = 1:200 %% 10 == 0)
  expect_identical(
    verdict_of(assess_coverage(sets, rows, outcome = "y", sensitive = "g")),
    "No group is short of the 90% target by more than chance explains."
  )
})

test_that("the verdict speaks of false alarms, and of infinite intervals", {
  rows <- data.frame(y = rep(0, 40))
  calls <- data.frame(.outlier = 1:40 > 20)
  expect_match(verdict_of(assess_coverage(calls, rows)),
               "is above the 10% limit on false alarms.*taken for an inlier")
  bounds <- data.frame(.pred_lower = 0, .pred_upper = c(Inf, 1:39))
  expect_match(verdict_of(assess_coverage(bounds, rows, outcome = "y")),
               "2.5% of intervals are infinite")
})

test_that("calibration rows are noticed, alone, in part or among others", {
  withr::local_seed(1)
  data <- data.frame(g = sample(letters[1:5], 600, TRUE), x = rnorm(600),
                     y = rnorm(600), k = sample(3, 600, TRUE))
  data$p <- random_probabilities(600, 3)
  known <- data[1:300, ]
  fits <- quietly(list(
    marginal(function(d) d$x, known, outcome = "y"),
    afcp(function(d) d$p, known, "g", outcome = "k", by_label = TRUE),
    marginal(function(d) d$x, known, score = "anomaly"),
    marginal(function(d) round(3 * d$x), known, score = "anomaly"),
    marginal(function(d) d$p, known, "g", outcome = "k", score = "aps")
  ))
  expect_noticed <- function(fit, rows) {
    expect_warning(assess_coverage(fit, data[rows, ]),
                   class = "afcp_warning_calibration_rows")
  }
  for (fit in fits) {
    expect_noticed(fit, 300:1)
    expect_silent(assess_coverage(fit, data[301:600, ]))
  }
  for (fit in fits[1:3]) {
    expect_noticed(fit, 1:50)
    expect_noticed(fit, 1:600)
  }
})

test_that("a cross-fitted model's own rows are noticed too", {
  withr::local_seed(1)
  rows <- quakes[sample(1000, 400), ]
  model <- cross_fit(stations ~ mag + depth, rows[1:200, ], lm, folds = 2)
  fit <- marginal(model, rows[1:200, ])
  expect_warning(assess_coverage(fit, rows[1:100, ]),
                 class = "afcp_warning_calibration_rows")
  expect_silent(assess_coverage(fit, rows[201:400, ]))
})

test_that("calibration rows times test rows may pass the largest integer", {
  fit <- fit_scores("marginal", as.double(1:50000), data.frame(g = 1:50000 > 0))
  rows <- data.frame(g = rep(TRUE, 50000), y = 1)
  result <- expect_silent(
    assess_coverage(fit, rows, predictions = cbind(1e6 * (1:50000 <= 6000)))
  )
  expect_match(verdict_of(result), "^2 groups are short")
})
