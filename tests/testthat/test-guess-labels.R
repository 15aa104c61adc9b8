test_that("probabilities given as precomputed scores warn", {
  warnings_for <- function(scores) {
    warning_classes(fit_people(model = scores, score = "precomputed"))
  }
  p <- probabilities_of(people)
  for (scores in list(p, as.data.frame(p), cbind(p, maybe = 0))) {
    expect_identical(warnings_for(scores), "afcp_warning_inverted_scores")
  }
  expect_snapshot_condition(fit_people(score = "precomputed"))
  unrelated <- probabilities_of(list(p = rep(c(0.2, 0.8), 40)))
  for (scores in list(1 - p, -log(p), 2 * p, unrelated, p * 0 + 0.5)) {
    expect_identical(warnings_for(scores), character())
  }
})

test_that("class weights or a shifted prior are not taken for a swap", {
  withr::local_seed(1)
  x <- rnorm(1000)
  rows <- data.frame(y = runif(1000) < plogis(x - 3))
  warnings_for <- \(p) warning_classes(marginal(p, rows, outcome = "y"))
  expect_identical(warnings_for(plogis(x + 1)), character())
  expect_identical(warnings_for(plogis(3 - x)), "afcp_warning_swapped_columns")

  odds <- exp(matrix(rnorm(3000), 1000, dimnames = list(NULL, letters[1:3])))
  rows$y <- apply(odds, 1, \(p) sample(letters[1:3], 1, prob = p * c(20, 1, 1)))
  odds[, "a"] <- odds[, "a"] / 10
  expect_identical(warnings_for(proportions(odds, 1)), character())
})
