thresholds_of <- function(fit, problem) {
  predict_problem(fit, problem, "threshold")
}

test_that("the 70 reference problems give their thresholds", {
  skip_if_not_installed("jsonlite")
  cases <- jsonlite::fromJSON(test_path("fixtures", "weights.json"),
                              simplifyDataFrame = FALSE)
  expect_length(cases, 70)
  for (i in seq_along(cases)) {
    case <- cases[[i]]
    expected <- case$expected$threshold
    case$new_scores <- matrix(0, nrow(expected), ncol(expected))
    options <- c(case$args, list(sensitive = unlist(case$sensitive)))
    options$watch <- unlist(case$watch)
    options$alpha <- unlist(options$alpha)
    if (length(options$alpha) > 1) {
      names(options$alpha) <- match(names(options$alpha), LETTERS)
    }
    fit <- fit_weighted(case, options, method = case$method)
    expect_identical(as.vector(thresholds_of(fit, case)), as.double(expected),
                     label = paste("problem", i))
  }
})

test_that("random problems give the definition's thresholds, ties and all", {
  withr::local_seed(1)
  for (i in 1:100) {
    problem <- with_random_sampling(
      random_problem(pick(c(12, 40, 90)), n_new = 4, n_labels = pick(1:3))
    )
    options <- random_weighted_options(problem)
    expect_identical(thresholds_of(fit_weighted(problem, options), problem),
                     literal_weighted_thresholds(problem, options),
                     label = paste("problem", i))
  }
})
