test_that("sets, p-values and reports equal the literal method", {
  withr::local_seed(1)
  for (i in 1:300) {
    problem <- random_problem()
    options <- random_options("labels")
    expect_identical(solve_problem(problem, options),
                     literal_sets(problem, options), info = i)
  }
})

test_that("outlier tests equal the literal method", {
  withr::local_seed(2)
  for (i in 1:100) {
    problem <- random_problem(n_labels = 1, n_new = 6)
    options <- random_options("outliers")
    expect_identical(solve_problem(problem, options, "outliers"),
                     literal_sets(problem, options), info = i)
  }
})

expect_literal_intervals <- function(result, problem, lower, upper, options) {
  expected <- lapply(seq_along(lower), function(i) {
    literal_interval(problem, problem$new_groups[i, ], lower[i], upper[i],
                     options)
  })
  # An end can lie a few ulps out, where a value's score still rounds to a tie.
  expect_equal(
    list(result$.pred_lower, result$.pred_upper, result$.protected),
    list(vapply(expected, `[[`, 0, "lower"), vapply(expected, `[[`, 0, "upper"),
         vapply(expected, `[[`, "", "protected")),
    tolerance = 1e-14
  )
}

test_that("cqr intervals equal the literal method, empty ones too", {
  withr::local_seed(3)
  n_empty <- 0
  for (i in 1:80) {
    problem <- random_problem(top = 4, n_new = 3)
    problem$scores <- problem$scores - pick(c(0, 4, 8))
    options <- random_options("intervals")
    lower <- sample(-3:3, 3)
    upper <- lower + sample(-2:8, 3)
    result <- unheard(predict(
      fit_problem(problem, options, "intervals"),
      as.data.frame(problem$new_groups), predictions = cbind(lower, upper)
    ))
    expect_literal_intervals(result, problem, lower, upper, options)
    n_empty <- n_empty + sum(is.na(result$.pred_lower))
  }
  expect_gt(n_empty, 5)
})

test_that("residual intervals equal the literal method", {
  withr::local_seed(4)
  for (i in 1:40) {
    problem <- random_problem(top = 4, n_new = 3)
    problem$scores <- problem$scores - 1
    options <- random_options("intervals")
    n <- length(problem$scores)
    predicted <- sample(20, n, replace = TRUE)
    data <- data.frame(problem$groups, y = predicted +
                         problem$scores * sample(c(-1, 1), n, replace = TRUE))
    fit <- unheard(do.call(options$method, c(
      list(predicted, data, colnames(problem$groups), "y", score = "residual"),
      arguments_of(options)
    )))
    new <- c(-2, 0, 5)
    result <- unheard(
      predict(fit, as.data.frame(problem$new_groups), predictions = new)
    )
    expect_identical(result$.pred, new)
    expect_literal_intervals(result, problem, new, new, options)
  }
})

# A label's value is raised to the lower of the highest on its two sides.
without_gaps <- function(values) {
  values[] <- t(apply(values, 1, function(x) {
    as.vector(pmin(cummax(x), rev(cummax(rev(x)))), typeof(x))
  }))
  values
}

test_that("every label score, from probabilities, equals the literal method", {
  withr::local_seed(5)
  for (score in rep(label_scores(), 12)) {
    n_labels <- pick(3:5)
    problem <- random_problem(n_labels = n_labels)
    options <- random_options("labels")
    n <- length(problem$scores)
    p <- random_probabilities(n, n_labels)
    new_p <- random_probabilities(4, n_labels)
    new_u <- coarse_draws(4)
    seed <- sample(1e6, 1)

    u <- withr::with_seed(seed, runif(n))
    problem$scores <- literal_scores(p, score, u)[cbind(1:n, problem$labels)]
    problem$new_scores <- literal_scores(new_p, score, new_u)
    expected <- literal_sets(problem, options)
    if (score$name == "ordinal") {
      expected[1:2] <- lapply(expected[1:2], without_gaps)
    }

    data <- data.frame(problem$groups, y = factor(problem$labels, 1:n_labels))
    fit <- withr::with_seed(seed, unheard(do.call(options$method, c(
      list(p, data, colnames(problem$groups), "y",
           score = score_argument(score)),
      arguments_of(options)
    ))))
    expect_identical(
      results_of(fit, as.data.frame(problem$new_groups), new_p, u = new_u),
      expected
    )
  }
})

test_that("eight of 50 attributes with 100 values each have the right cells", {
  withr::local_seed(6)
  names <- paste0("g", 1:50)
  # Every value occurs once. The other rows share all but one of their values,
  # so a key that lost any attribute would merge two of their cells.
  singles <- matrix(as.character(1:100), 100, 50)
  crowd <- matrix("100", 60, 50)
  crowd[cbind(1:20, rep(c(1, 8, 25, 50), 5))] <- "99"
  groups <- rbind(singles, crowd)
  colnames(groups) <- names
  problem <- list(
    scores = c(runif(100), 1 + runif(60)), groups = groups,
    labels = rep(1, 160),
    new_groups = groups[c(100:105, 160, 1), ], new_scores = cbind(rep(1.5, 8))
  )
  for (method in c("exhaustive", "afcp")) {
    options <- list(method = method, alpha = 0.1, by_label = FALSE,
                    test_level = 1, max_attributes = 8, tight = TRUE)
    expect_identical(solve_problem(problem, options),
                     literal_sets(problem, options))
  }
})
