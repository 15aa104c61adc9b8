p <- rbind(c(a = 0.2, b = 0.1, c = 0.4, d = 0.3))

expect_scores <- function(score, expected, u = 0.25, predictions = p) {
  expect_equal(as.vector(nonconformity(predictions, score, u)), expected)
}

# The ranks are 3, 4, 1, 2, and the sums ahead 0.7, 0.9, 0, 0.4.
test_that("each score equals a hand calculation", {
  expect_scores("lac", c(0.8, 0.9, 0.6, 0.7))
  expect_scores("aps", c(0.85, 0.975, 0.3, 0.625))
  expect_scores(score_aps(randomize = FALSE), c(0.9, 1, 0.4, 0.7))
  expect_scores("raps", c(0.87, 1.005, 0.3, 0.635))
  expect_scores(score_raps(0.5, 2, FALSE), c(1.4, 2, 0.4, 0.7))
  expect_scores(score_raps(1, 0, FALSE), c(3.9, 5, 1.4, 2.7))
  expect_scores("saps", c(0.75, 0.95, 0.3, 0.55))
  expect_scores(score_saps(1, FALSE), c(2.4, 3.4, 0.4, 1.4))
  expect_scores("precomputed", c(-2, Inf), predictions = rbind(c(-2, Inf)))

  # Outward from c, the order is c, d, b, a.
  expect_scores("ordinal", c(0.95, 0.775, 0.3, 0.625))
  expect_scores(score_ordinal(randomize = FALSE), c(1, 0.8, 0.4, 0.7))
})

test_that("ties go to the earlier label", {
  tied <- rbind(c(0.25, 0.5, 0.25))
  expect_scores("aps", c(0.75, 0.5, 1), u = 0, tied)
  expect_scores("ordinal", c(0.75, 0.5, 1), u = 0, tied)
})

test_that("nonconformity() takes any form of predictions, and keeps NA", {
  frame <- data.frame(.pred_no = c(0.75, NA), .pred_yes = c(0.25, 0.5))
  expected <- cbind(no = c(0.25, NA), yes = c(0.75, NA))
  expect_identical(nonconformity(frame, "lac"), expected)
  expect_identical(nonconformity(frame[0, ], "lac"), expected[0, ])
  expect_identical(nonconformity(c(0.25, NA), "lac"), unname(expected))
  expect_identical(nonconformity(cbind(p = c(0.25, NA)), "lac"),
                   unname(expected))
})

test_that("nonconformity() draws one number for each row", {
  u <- withr::with_seed(1, runif(2))
  expect_equal(withr::with_seed(1, nonconformity(p[c(1, 1), ]))[, "c"],
               0.4 * (1 - u))
})

test_that("a score prints its settings", {
  expect_output(print(score_aps()), "<afcp_score> aps (randomised)",
                fixed = TRUE)
  expect_identical(format(score_ordinal(FALSE)), "ordinal")
  expect_identical(format(score_saps(randomize = FALSE)), "saps (weight 0.2)")
  expect_identical(format(score_raps()),
                   "raps (penalty 0.01, free 1, randomised)")
})

test_that("bad settings are refused, even in an edited score", {
  expect_snapshot_condition(score_raps(penalty = -1))
  expect_snapshot_condition(score_raps(free = 0.5))
  expect_snapshot_condition(score_saps(weight = 0))
  expect_snapshot_condition(score_aps(randomise = FALSE))
  expect_snapshot_condition(nonconformity(p, "residual"))
  expect_error(nonconformity(p * 2), class = "afcp_error_probabilities")

  edited <- score_saps()
  edited$weight <- NULL
  expect_error(nonconformity(p, edited), class = "afcp_error_argument")
})
