# Whether each row is covered when it is left out, by the literal versions.
covered_in_turn <- function(problem, options) {
  vapply(seq_along(problem$scores), function(i) {
    rest <- without_row(problem, i)
    label <- problem$labels[i]
    if (is.null(options$method)) {
      problem$scores[i] <= literal_thresholds(rest, options)[label]
    } else {
      literal_sets(rest, options)$keep[label]
    }
  }, NA)
}

coverage_by_group <- function(covered, problem, table) {
  groups <- cbind(problem$groups, .label = problem$labels)
  unname(mapply(function(attribute, group) {
    columns <- groups[, strsplit(attribute, ":")[[1]], drop = FALSE]
    mean(covered[apply(columns, 1, paste, collapse = ":") == group])
  }, table$attribute, table$group))
}

test_that("coverage_after is the literal leave-one-out, for methods of cells", {
  withr::local_seed(1)
  for (method in rep(c(method_names, "afcp"), 3)) {
    options <- random_options("labels", method)
    problem <- random_problem(n = 24, n_labels = 1 + options$by_label)
    table <- tidy(fit_problem(problem, options))
    expect_equal(table$coverage_after, coverage_by_group(
      covered_in_turn(problem, options), problem, table
    ), label = method)
  }
})

test_that("coverage_after is a lower bound where other candidates can help", {
  withr::local_seed(2)
  options <- list(method = "afcp", alpha = 0.2, by_label = FALSE, tight = FALSE,
                  test_level = 1, max_attributes = 1)
  for (i in 1:4) {
    problem <- random_problem(n = 24, n_labels = 1)
    table <- tidy(fit_problem(problem, options))
    covered <- vapply(1:24, function(row) {
      rest <- without_row(problem, row)
      rest$new_scores <- cbind(rest$new_scores, 0, 1000)
      literal_sets(rest, options)$keep[1]
    }, NA)
    expect_true(all(
      table$coverage_after <= coverage_by_group(covered, problem, table) + 1e-12
    ))
  }
})

test_that("coverage_after bounds the literal leave-one-out, for equalized()", {
  withr::local_seed(3)
  for (i in 1:8) {
    problem <- random_problem(n = 30, n_labels = pick(1:2), top = 40)
    options <- random_walk_options(problem)
    options$by_label <- FALSE
    table <- tidy(fit_walk(problem, options))
    by_group <- function(covered) {
      as.double(coverage_by_group(covered, problem, table))
    }
    literal <- by_group(covered_in_turn(problem, options))
    expect_true(all(table$coverage_after <= literal + 1e-12))

    # The bound is the walk of all the rows, with the floors known in advance.
    all <- literal_groups(cbind(problem$groups, .label = problem$labels),
                          options)
    is_small <- all$is_promised &
      colSums(all$member) < literal_min_size(options)
    has_floor <- !options$tight | drop(all$member %*% is_small) > 0
    expect_equal(table$coverage_after, by_group(
      !literal_walk(problem$scores, all) |
        has_floor & !literal_missed(problem$scores, options$alpha)
    ))
  }
})

noisy_rows <- function(n) {
  rows <- data.frame(g = sample(c("a", "b"), n, TRUE, c(0.7, 0.3)),
                     h = sample(c("c", "d"), n, TRUE))
  rows$y <- rnorm(n, sd = 1 + (rows$g == "b") + 0.3 * (rows$h == "d"))
  rows
}

test_that("before and after agree with a large test set, for every method", {
  withr::local_seed(4)
  calibration <- noisy_rows(30000)
  test <- noisy_rows(60000)
  fit_by <- function(method) {
    match.fun(method)(double(30000), calibration, c("g", "h"), "y")
  }
  assess <- function(fit) {
    assess_coverage(fit, test, predictions = double(60000))[2:5, ]
  }
  before <- assess(fit_by("marginal"))
  for (method in c(method_names, "equalized")) {
    fit <- fit_by(method)
    table <- tidy(fit)[1:4, ]
    after <- assess(fit)
    # Four standard errors of a difference, in the smallest group.
    expect_lt(max(abs(table$coverage_after - after$coverage)),
              4 * sqrt(0.2 * 0.8 * (1 / 9000 + 1 / 18000)))
    expect_equal(table$size_before, before$size, tolerance = 1e-12)
    expect_equal(table$size_after, after$size, tolerance = 0.02)
  }
})

test_that("sizes are those of the calibration rows' own sets", {
  for (by_label in c(FALSE, TRUE)) {
    fit <- function(method, ...) {
      quietly(fit_people(method = method, by_label = by_label, ...))
    }
    own <- fit("equalized", watch = if (!by_label) ".label", depth = 1)
    size <- function(fit) {
      as.vector(tapply(predict_people(fit, people)$.set_size, people$region,
                       mean))
    }
    expect_equal(tidy(own)$size_after[1:3], size(own))
    expect_equal(tidy(own)$size_before[1:3], size(fit("marginal")))
  }
})

test_that("outliers have false-positive rates, and no sizes", {
  # With tight, group a loses its top 8 of 80, and b its top 2 of 20.
  table <- tidy(fit_hundred("afcp", task = "outliers"))
  expect_equal(table$fpr, c(0.05, 0.3, 0.1, 0.1))
  expect_equal(table$fpr_after, rep(0.1, 4))
  expect_identical(table$size_after, rep(NA_real_, 4))
})

test_that("light rows are not counted as missed under an infinite threshold", {
  rows <- data.frame(y = 1:200, g = rep(c("a", "b"), c(160, 40)), w = 1)
  calibrate_with <- function(heavy_row, weight) {
    rows$w[heavy_row] <- weight
    tidy(quietly(equalized(numeric(200), rows, "g", "y", weights = "w",
                           min_size = 1)))
  }
  # Group b is worth 59^2 / 439 rows, which is under the 9 that it needs.
  one_group <- calibrate_with(161, 20)
  expect_equal(one_group$threshold[2], Inf)
  expect_equal(one_group$coverage_after[2], 1)
  # Everyone is worth 399^2 / 40199 rows.
  everyone <- calibrate_with(1, 200)
  expect_equal(c(everyone$coverage, everyone$coverage_after), rep(1, 4))
})
