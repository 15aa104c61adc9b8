local_two_workers <- function(frame = parent.frame()) {
  skip_on_cran()
  # With covr loaded, future talks to busy workers and confuses their replies.
  skip_on_covr()
  skip_if_not_installed("future")
  skip_if_not(dir.exists(system.file("Meta", package = "afcp")),
              "workers need the installed package")
  cluster <- parallel::makeCluster(2)
  withr::defer(parallel::stopCluster(cluster), frame)
  parallel::clusterCall(cluster, eval, call(".libPaths", .libPaths()))
  old <- future::plan(future::cluster, workers = cluster)
  withr::defer(future::plan(old), frame)
}

# As a user's script would define it, with nothing of the tests in its scope.
at_top_level <- function(code) {
  environment(code) <- globalenv()
  code
}

test_that("two workers give the same results as none", {
  assign("afcp_test_epochs", 3, globalenv())
  withr::defer(rm("afcp_test_epochs", envir = globalenv()))
  # Random, and fails in some repetitions.
  learner <- at_top_level(function(formula, data) {
    if (data$x2[1] < 0.3) stop("unlucky")
    fit_mlp(formula, data, epochs = afcp_test_epochs)
  })
  compare <- function() {
    set.seed(1)
    result <- suppressWarnings(compare_methods(
      diagnosis ~ x1 + color, simulate_diagnosis, ~ color + I(x3 > median(x3)),
      learner = learner, n = c(100, 300), repetitions = 6, score = "aps",
      methods = c("marginal", "afcp"), by_label = c(FALSE, TRUE)
    ))
    list(result = result, next_draw = runif(1))
  }
  in_sequence <- compare()
  expect_true("unlucky" %in% in_sequence$result$problems$message)
  local_two_workers()
  expect_identical(compare(), in_sequence)
})

test_that("repetitions run on both workers of the plan", {
  local_two_workers()
  learner <- at_top_level(function(formula, data) {
    warning(Sys.getpid())
    stats::lm(formula, data)
  })
  set.seed(2)
  result <- suppressWarnings(
    small_comparison(data = noisy_rows(300), learner = learner, repetitions = 8)
  )
  expect_length(setdiff(result$problems$message, Sys.getpid()), 2)
})

test_that("two workers cross-fit as none do", {
  assign("afcp_test_power", 2, globalenv())
  withr::defer(rm("afcp_test_power", envir = globalenv()))
  rows <- noisy_rows(50)
  cross <- at_top_level(function(rows) {
    set.seed(1)
    learner <- function(formula, data, ...) {
      stats::lm(formula, data[sample(nrow(data), 30), ], ...)
    }
    list(cross_fit(y ~ x, rows, learner, folds = 4)$predictions,
         cross_fit(y ~ x, rows, lm, weights = x^afcp_test_power)$predictions,
         runif(1))
  })
  in_sequence <- cross(rows)
  local_two_workers()
  expect_identical(cross(rows), in_sequence)
})

test_that("a method's weights are used for every method's test rows", {
  withr::local_seed(1)
  rows <- data.frame(x = rnorm(100), g = c("a", "b"), w = 1:2)
  rows$y <- rows$x + rnorm(100)
  # The first is surely covered, and the second surely missed.
  test <- data.frame(x = 0, y = c(0, 100), g = c("a", "b"), w = c(3, 1))
  result <- compare_methods(
    y ~ x, rows, "g", test_data = test, repetitions = 1,
    methods = list("marginal", own = \(...) marginal(..., weights = "w"))
  )
  overall <- tidy(result)[tidy(result)$attribute == "(all)", ]
  expect_equal(overall$coverage, c(0.75, 0.75))
  expect_match(printed(result), "weighted by \"w\"")
})

test_that("a comparison refuses a rate for each label", {
  expect_error(
    compare_methods(factor(am) ~ wt, mtcars, "vs", methods = "marginal",
                    alpha = c("0" = 0.05, "1" = 0.3)),
    "alpha", class = "afcp_error_argument"
  )
})

test_that("the size of a one-sided bound is not called a width", {
  withr::local_seed(1)
  result <- compare_methods(stations ~ mag, quakes, ~ I(mag > 4.8), n = 100,
                            score = "upper", methods = "marginal",
                            repetitions = 1)
  expect_match(printed(result), "coverage distance")
  expect_match(levels(autoplot(result)$data$measure)[2], "distance")
  fit <- marginal(quakes$mag[1:99], quakes[1:99, ], outcome = "stations",
                  score = "upper")
  levels <- assess_levels(fit, quakes[500:599, ], alpha = 0.1,
                          predictions = quakes$mag[500:599] + 0.01)
  expect_match(autoplot(levels)$labels$x, "distance")
})
