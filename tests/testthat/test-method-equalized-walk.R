test_that("the 60 reference problems give their thresholds and sets", {
  skip_if_not_installed("jsonlite")
  cases <- jsonlite::fromJSON(test_path("fixtures", "equalized.json"),
                              simplifyDataFrame = FALSE)
  expect_length(cases, 60)
  for (i in seq_along(cases)) {
    case <- cases[[i]]
    options <- c(case$args, list(sensitive = unlist(case$sensitive),
                                 watch = unlist(case$watch)))
    options$group_alpha <- lapply(options$group_alpha, unlist)
    fit <- fit_walk(case, options, if (case$outliers) "outliers" else "labels")
    keep <- if (case$outliers) {
      cbind(!predict_problem(fit, case, NULL)$.outlier)
    } else {
      predict_problem(fit, case, "matrix")
    }
    expect_identical(keep, case$expected$keep, label = paste("problem", i))
    expect_identical(as.vector(predict_problem(fit, case, "threshold")),
                     as.double(case$expected$threshold),
                     label = paste("problem", i))
  }
})

test_that("the shortcut gives the definition's thresholds, ties and all", {
  withr::local_seed(1)
  for (i in 1:120) {
    problem <- random_problem(n_new = 3, n_labels = pick(1:3))
    options <- random_walk_options(problem)
    fit <- fit_walk(problem, options)
    expected <- literal_thresholds(problem, options)
    expect_identical(predict_problem(fit, problem, "threshold"), expected,
                     label = paste("problem", i))
    expect_identical(predict_problem(fit, problem, "matrix"),
                     problem$new_scores <= expected)
  }
})

test_that("a tie that closes one group is still charged to the others", {
  # "a" can afford one of its two 9s, so closes. "b" can afford two misses: its
  # 9, and then its 5.
  rows <- data.frame(g = rep(c("a", "b"), c(3, 4)))
  fit <- equalized(c(9, 9, 1, 9, 5, 4, 3), rows, "g", score = "anomaly",
                   alpha = 0.5, min_size = 1)
  thresholds <- predict(fit, rows[3:4, , drop = FALSE], predictions = c(0, 0),
                        type = "threshold")
  expect_identical(as.vector(thresholds), c(9, 5))
})

# A watched group of up to four rows can afford two misses.
watched_threshold <- function(scores, g, new) {
  fit <- equalized(scores, data.frame(g), NULL, watch = "g", score = "anomaly",
                   alpha = 0.5, min_size = 4, slack = 0)
  as.vector(quietly(
    predict(fit, data.frame(g = new), predictions = 0, type = "threshold")
  ))
}

test_that("a watched group whose rows just spend its budget has a threshold", {
  expect_identical(watched_threshold(c(9, 8, 5:1), rep(c("a", "b"), c(2, 5)),
                                     "a"), 8)
})

test_that("a row that would be missed at every score gets the marginal one", {
  # "a" closes at once and "b" after two misses, so everyone's budget of four
  # outlasts the walk. The marginal threshold is the fourth largest score.
  expect_identical(watched_threshold(c(9, 9, 9, 5:2), rep(c("a", "b"), 3:4),
                                     "new"), 5)
})

test_that("thresholds are the definition's when groups share their ties", {
  withr::local_seed(6)
  for (i in 1:25) {
    problem <- random_problem(n = 60, n_labels = 1)
    problem$scores <- as.double(sample(15, 60, replace = TRUE))
    options <- random_walk_options(problem)
    options$alpha <- pick(c(0.29, 0.5))
    expect_identical(
      predict_problem(fit_walk(problem, options), problem, "threshold"),
      literal_thresholds(problem, options), label = paste("problem", i)
    )
  }
})

test_that("intervals and outlier tests take the same thresholds", {
  withr::local_seed(2)
  for (i in 1:20) {
    problem <- random_problem(n_labels = 1)
    options <- random_walk_options(problem, "outliers")
    expected <- drop(literal_thresholds(problem, options))
    tests <- predict_problem(fit_walk(problem, options, "outliers"), problem,
                             NULL)
    expect_named(tests, c(".outlier", ".protected"))
    expect_identical(tests$.outlier, drop(problem$new_scores) > expected)

    fit <- fit_walk(problem, options, "intervals")
    bounds <- cbind(1:4, 3:6)
    intervals <- predict_problem(fit, problem, NULL, bounds)
    expect_equal(intervals$.pred_lower, 1:4 - expected)
    expect_equal(intervals$.pred_upper, 3:6 + expected)
    expect_equal(drop(predict_problem(fit, problem, "threshold", bounds)),
                 expected)
  }
})

test_that("leaving each row out in turn, no group exceeds its budget", {
  withr::local_seed(3)
  n_spent <- 0
  for (i in 1:14) {
    problem <- random_problem(n = pick(c(21, 30, 40)), n_labels = pick(1:2))
    options <- random_walk_options(problem)
    # The group that has its own rate must outlast the loss of any row.
    problem$groups[2, ] <- problem$groups[1, ]
    missed <- vapply(seq_along(problem$scores), function(row) {
      rest <- without_row(problem, row)
      kept <- predict_problem(fit_walk(rest, options), rest, "matrix")
      !kept[problem$labels[row]]
    }, NA)
    strata <- if (options$by_label) problem$labels else 1
    for (rows in split(seq_along(missed), strata)) {
      groups <- literal_groups(
        cbind(problem$groups, .label = problem$labels)[rows, , drop = FALSE],
        options
      )
      misses <- drop(missed[rows] %*% groups$member)
      expect_true(all(misses <= groups$budget), label = paste("problem", i))
      n_spent <- n_spent + sum(misses == groups$budget & misses > 0)
    }
  }
  expect_gt(n_spent, 10)
})

test_that("with no combinations, no threshold is above the baselines'", {
  withr::local_seed(4)
  for (i in 1:25) {
    problem <- random_problem(n_labels = 1)
    threshold <- function(method, ...) {
      fit <- fit_scores(method, problem$scores, as.data.frame(problem$groups),
                        alpha = 0.2, ...)
      predict_problem(fit, problem, "threshold")
    }
    expect_true(all(
      threshold("equalized", depth = 1, min_size = 1) <=
        pmax(threshold("partial_equalized"), threshold("marginal"))
    ))
  }
})

test_that("many rows, on any number of threads, get what each gets alone", {
  withr::local_seed(5)
  for (n_values in list(c(2, 3), rep(4, 7))) {
    problem <- list(scores = rexp(3000), groups = random_groups(3000, n_values),
                    labels = sample(3, 3000, TRUE),
                    new_groups = random_groups(9000, n_values, unseen = 0.01),
                    new_scores = matrix(rexp(27000), 9000))
    problem$scores <- problem$scores * (1 + (problem$groups[, 1] == "b"))
    fit <- fit_walk(problem, list(watch = ".label"))
    all <- predict_problem(fit, problem, NULL)
    few <- list(new_groups = problem$new_groups[8901:9000, ],
                new_scores = problem$new_scores[8901:9000, ])
    expect_identical(all[8901:9000, ], predict_problem(fit, few, NULL))
    withr::with_options(list(afcp.threads = 2), {
      expect_identical(predict_problem(fit, problem, NULL), all)
    })
  }
})
