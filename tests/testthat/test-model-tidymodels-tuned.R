# Many rows take other paths than a few: blocks, vector loops, shared plans and
# threads. Each must give what the simple path gives, to the last bit.
expect_literal_scores <- function(n_rows, n_labels) {
  p <- random_probabilities(n_rows, n_labels)
  u <- coarse_draws(n_rows)
  for (score in label_scores()) {
    # The literal ordinal score is slow for many labels.
    rows <- seq_len(min(n_rows, if (score$name == "ordinal") 2000 %/% n_labels))
    expect_identical(
      unname(nonconformity(p, score_argument(score), u = u))[rows, ],
      literal_scores(p[rows, , drop = FALSE], score, u[rows])[rows, ],
      info = paste(score$name, n_labels, n_rows)
    )
  }
}

test_that("scores equal their formulas for 2 to 1,000 labels", {
  withr::local_seed(1)
  for (n_labels in c(2:9, 16, 31, 32, 33, 100, 257, 1000)) {
    expect_literal_scores(1, n_labels)
    # These rows end part way through a second block.
    expect_literal_scores(if (n_labels < 1000) 261 else 71, n_labels)
  }
})

# To nonconformity(), one column would mean two labels.
test_that("the only label is scored by its formula too", {
  withr::local_seed(2)
  data <- data.frame(y = factor(rep("a", 261)))
  p <- matrix(1, 261, dimnames = list(NULL, "a"))
  scores <- withr::with_seed(1, 1 - runif(261))
  fit <- withr::with_seed(1, marginal(p, data, outcome = "y", score = "aps"))
  u <- runif(261)
  expect_identical(
    drop(predict(fit, data, predictions = p, u = u, type = "p_value")),
    vapply(1 - u, function(s) literal_cell(scores, s, 0.1)[["p_value"]], 0)
  )
})

test_that("sets of 1 to 1,000 labels equal a comparison with the threshold", {
  withr::local_seed(3)
  for (n_labels in c(1, 2, 7, 8, 9, 17, 255, 256, 257, 1000)) {
    scores <- as.double(sample(20, 199, replace = TRUE))
    g <- rep(c("a", "b"), c(99, 100))
    fit <- fit_scores("partial_equalized", scores, data.frame(g),
                      n_labels = n_labels)
    # With 99 or 100 rows, the threshold is the tenth largest score.
    threshold <- tapply(scores, g, function(s) sort(s, decreasing = TRUE)[10])
    new_g <- sample(c("a", "b"), 515, replace = TRUE)
    new <- matrix(as.double(sample(15:20, 515 * n_labels, TRUE)), 515)
    expect_identical(results_of(fit, data.frame(g = new_g), new)$keep,
                     new <= as.vector(threshold[new_g]))
  }
})

test_that("rows that share plans equal the literal method", {
  withr::local_seed(4)
  for (i in 1:60) {
    problem <- random_problem(n_new = 10)
    options <- random_options("labels")
    expected <- literal_sets(problem, options)

    # Enough copies that each combination of values is planned only once.
    n_values <- apply(problem$groups, 2, function(x) length(unique(x)))
    rows <- sample(10, 256 * min(prod(n_values + 1), 40) + 3, replace = TRUE)
    problem$new_groups <- problem$new_groups[rows, , drop = FALSE]
    problem$new_scores <- problem$new_scores[rows, , drop = FALSE]
    expected <- lapply(expected, vctrs::vec_slice, rows)
    expect_true(identical(solve_problem(problem, options), expected), info = i)
  }
})

test_that("calibration sorts many awkward scores as sort() does", {
  withr::local_seed(5)
  n <- 5000
  awkward <- list(
    runif(n), round(rnorm(n), 1), rep(1, n), 1 + runif(n) * 1e-13,
    exp(rnorm(n, sd = 100)) * sample(c(-1, 1), n, replace = TRUE),
    c(Inf, -Inf, 0, -0, 5e-324, .Machine$double.xmax, rnorm(n - 6))
  )
  for (scores in awkward) {
    g <- sample(c("a", "b", "c"), n, replace = TRUE)
    fit <- fit_scores("exhaustive", scores, data.frame(g), task = "outliers")
    rows <- sample(n, 300)
    expected <- vapply(rows, function(i) {
      literal_cell(scores[g == g[i]], scores[i], 0.1)[["p_value"]]
    }, 0)
    result <- predict(fit, data.frame(g = g[rows]), predictions = scores[rows])
    expect_identical(result$.p_value, expected)
  }
})

test_that("results are the same for any number of threads", {
  withr::local_seed(6)
  data <- data.frame(random_groups(3001, c(3, 4, 2)), y = sample(5, 3001, TRUE))
  p <- random_probabilities(3001, 5)
  new_p <- replace(p, c(7, 2900), NA)
  work <- function(threads) {
    withr::local_options(afcp.threads = threads)
    withr::local_seed(1)
    sets <- afcp(p, data, ~ g1 + g2 + g3, "y", score = "aps", test_level = 1,
                 max_attributes = 3)
    intervals <- afcp_groups(p[, 1], data, ~ g1 + g2, "y", score = "residual")
    list(sets, predict(sets, data, predictions = new_p),
         predict(sets, data, predictions = new_p, type = "p_value"),
         predict(intervals, data, predictions = new_p[, 1]))
  }
  expect_identical(quietly(work(2)), quietly(work(1)))
})
