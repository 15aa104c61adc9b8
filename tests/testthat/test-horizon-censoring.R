skip_if_not_installed("survival")
rows <- withr::with_seed(1, survival_rows(400))

test_that("weights are one over the chance of staying uncensored", {
  # With one risk for all, the hazard at a loss is one over the rows at risk.
  # At time 2 those are five, as an event there comes first; at time 4, three.
  few <- data.frame(x = 0, days = c(1, 2, 2, 3, 4, 5, 6),
                    died = c(1, 1, 0, 1, 0, 0, 1))
  last <- exp(1 / 5 + 1 / 3)
  expect_equal(weights_for(true_horizon(5), few),
               c(1, 1, 0, exp(1 / 5), 0, last, last))
})

test_that("weights are those of survival's own model of censoring", {
  known <- transform(rows, end = pmin(days, 1), lost = !died & days < 1,
                     link = log(-log(1 - true_risk(rows))))
  cox <- survival::coxph(survival::Surv(end, lost) ~ g + link, known)
  expected <- exp(predict(cox, type = "expected")) * !known$lost
  expect_equal(weights_for(true_horizon(), rows, "g"), unname(expected),
               tolerance = 1e-6)
})

test_that("constant, repeated and tiny groups leave the weights usable", {
  plain <- weights_for(true_horizon(), rows, "g")
  more <- transform(rows, one = "all", twin = toupper(g),
                    unused = factor(g, c("z", "a", "b")))
  names <- c("one", "g", "twin", "unused")
  expect_equal(weights_for(true_horizon(), more, names), plain,
               tolerance = 1e-6)

  set.seed(2)
  noise <- as.data.frame(matrix(sample(letters, 400 * 12, TRUE), 400))
  weights <- weights_for(true_horizon(), cbind(rows, noise),
                         c(names(noise), "g"))
  # Weights stand for all the rows, lost or not.
  expect_equal(sum(weights), 400, tolerance = 0.1)

  never_lost <- transform(rows, died = replace(died, g == "a", 1))
  weights <- weights_for(true_horizon(), never_lost, "g")
  expect_equal(weights[rows$g == "a"], rep(1, sum(rows$g == "a")),
               tolerance = 1e-6)
})

test_that("too little follow-up warns", {
  cut_short <- function(is_cut) {
    transform(rows, days = ifelse(is_cut, pmin(days, 0.5), days),
              died = died * (!is_cut | days <= 0.5))
  }
  expect_warning(weights_for(true_horizon(), cut_short(rows$g == "b"), "g"),
                 "g = b", class = "afcp_warning_censoring")
  expect_warning(weights_for(true_horizon(), cut_short(1:400 > 15)),
                 "most of the weight", class = "afcp_warning_censoring")
})

test_that("a fit and its audit go on saying that follow-up was too short", {
  short <- transform(rows, days = ifelse(g == "b", pmin(days, 0.5), days),
                     died = died * (g == "a" | days <= 0.5))
  fit <- suppressWarnings(equalized(true_horizon(), short, "g"))
  audit <- suppressWarnings(assess_coverage(fit, short[1:300, ]))
  for (x in list(fit, audit)) {
    expect_match(paste(capture.output(x), collapse = " "),
                 "No row was followed until the horizon in g = b")
  }
})

test_that("an audit finds the risk in any column that is named for it", {
  fit <- equalized(true_horizon(), rows, "g")
  test <- withr::with_seed(2, survival_rows(400))
  risk <- true_risk(test)
  for (given in list(cbind(.pred_event = risk, .pred_no_event = 1 - risk),
                     cbind(no_event = 1 - risk), risk)) {
    expect_equal(columns_of(assess_coverage(fit, test, predictions = given)),
                 columns_of(assess_coverage(fit, test)))
  }
})
