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
