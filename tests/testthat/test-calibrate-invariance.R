test_that("a row's result is the same alone, in a batch and in any order", {
  withr::local_seed(1)
  for (score in rep(label_scores(), 3)) {
    options <- random_options("labels")
    data <- data.frame(random_groups(120, c(3, 4, 2)),
                       y = factor(sample(4, 120, replace = TRUE)))
    fit <- unheard(do.call(options$method, c(
      list(random_probabilities(120, 4), data, ~ g1 + g2 + g3, "y",
           score = score_argument(score)),
      arguments_of(options)
    )))
    groups <- as.data.frame(random_groups(300, c(3, 4, 2), unseen = 0.05))
    p <- random_probabilities(300, 4)
    u <- runif(300)
    ask <- function(rows) {
      results_of(fit, groups[rows, ], p[rows, , drop = FALSE], u = u[rows])
    }
    batch <- ask(1:300)
    for (rows in list(1, 256, 257, 300, sample(300))) {
      expect_identical(ask(rows), lapply(batch, vctrs::vec_slice, rows))
    }
  }
})

test_that("an interval is the same alone, in a batch and in any order", {
  withr::local_seed(2)
  for (i in 1:10) {
    problem <- random_problem(n = 60, n_new = 300)
    fit <- fit_problem(problem, random_options("intervals"), "intervals")
    bounds <- cbind(rnorm(300), rnorm(300, 2))
    ask <- function(rows) {
      unheard(predict(
        fit, as.data.frame(problem$new_groups[rows, , drop = FALSE]),
        predictions = bounds[rows, , drop = FALSE]
      ))
    }
    batch <- ask(1:300)
    for (rows in list(1, 257, sample(300))) {
      expect_identical(ask(rows), batch[rows, ])
    }
  }
})

test_that("the order of the calibration rows changes nothing", {
  withr::local_seed(3)
  for (task in rep(c("labels", "outliers"), 30)) {
    problem <- random_problem(n_labels = if (task == "labels") 3 else 1,
                              n_new = 20)
    options <- random_options(task)
    rows <- sample(length(problem$scores))
    shuffled <- utils::modifyList(problem, list(
      scores = problem$scores[rows], labels = problem$labels[rows],
      groups = problem$groups[rows, , drop = FALSE]
    ))
    expect_identical(solve_problem(shuffled, options, task),
                     solve_problem(problem, options, task))
    expect_identical(tidy(fit_problem(shuffled, options, task)),
                     tidy(fit_problem(problem, options, task)))
  }
})

test_that("with no bias, afcp_groups() seldom flags an attribute", {
  withr::local_seed(4)
  flags <- replicate(1000, {
    groups <- data.frame(few = sample(2, 400, replace = TRUE),
                         many = sample(12, 400, TRUE, prob = 0.8^(1:12)))
    fit <- fit_scores("afcp_groups", runif(400), groups, task = "outliers")
    # A new row from each group shows whether that group is flagged.
    probes <- groups[!duplicated(groups$few) | !duplicated(groups$many), ]
    protected <- predict(fit, probes, predictions = runif(nrow(probes)))
    c(any(grepl("few", protected$.protected)),
      any(grepl("many", protected$.protected)))
  })
  expect_lte(mean(flags[1, ]), 0.05)
  expect_lte(mean(flags[2, ]), 0.05)
})
