people <- data.frame(g = c("a", "a", "b", "b", "b"),
                     y = c("flu", "cold", "flu", "a, b", "cold"))
listed <- list(c("flu", "cold"), "flu", character(), "a, b", "cold")
members <- cbind(flu = c(TRUE, TRUE, FALSE, FALSE, FALSE),
                 "a, b" = c(FALSE, FALSE, FALSE, TRUE, FALSE),
                 cold = c(TRUE, FALSE, FALSE, FALSE, TRUE))

assess_given <- function(sets, ..., rows = people) {
  assess_coverage(sets, rows, outcome = "y", sensitive = "g", ...)
}

test_that("every form of sets gives the figures worked out by hand", {
  text <- c("{flu, cold}", "{flu}", "{}", "{`a, b`}", "{cold}")
  forms <- list(
    members, members + 0, as.data.frame(members),
    array(members, c(5, 3, 1), list(NULL, colnames(members), NULL)),
    listed, lapply(listed, factor), rlang::set_names(listed, letters[1:5]),
    list(c("flu", "cold", "flu"), factor("flu"), NULL, "a, b", "cold"),
    tibble::tibble(.pred_set = listed), data.frame(.pred_set = I(listed)),
    data.frame(.pred_set = text)
  )
  for (sets in forms) {
    expect_equal(
      columns_of(assess_given(sets), c("coverage", "size", "empty")),
      list(coverage = c(3 / 5, 1 / 2, 2 / 3), size = c(1, 3 / 2, 2 / 3),
           empty = c(1 / 5, 0, 1 / 3))
    )
  }
})

test_that("alpha sets the target that given sets are tested against", {
  overall <- function(...) assess_coverage(members, people, outcome = "y", ...)
  expect_equal(overall()$p_adjusted, 1 - 0.9^5 - 5 * 0.1 * 0.9^4)
  expect_equal(overall(alpha = 0.5)$p_adjusted, 26 / 32)
})

test_that("given intervals are closed, and may be infinite or empty", {
  bounds <- data.frame(.pred_lower = c(1, 0, -Inf, 5, 4),
                       .pred_upper = c(3, 1, Inf, 3, 5))
  result <- assess_given(bounds, rows = transform(people, y = 1:5))
  expect_equal(
    columns_of(result, c("coverage", "size", "empty", "infinite",
                         "median_size")),
    list(coverage = c(3 / 5, 1 / 2, 2 / 3), size = c(Inf, 1.5, Inf),
         empty = c(1 / 5, 0, 1 / 3), infinite = c(1 / 5, 0, 1 / 3),
         median_size = c(1, 1.5, 1))
  )
  expect_identical(names(result)[10:13],
                   c("p_adjusted", "short", "infinite", "median_size"))
})

test_that("what predict() gives is assessed as its fit is, in any task", {
  rows <- data.frame(g = c("a", "a", "b", "b"), parity = "odd", y = 1)
  predictions <- list(labels = cbind(c(5, 95, 95, 100), 5),
                      intervals = cbind(c(0, 95, 95, 200), -c(0, 95, 95, 200)),
                      outliers = c(5, 95, 95, 100))
  for (task in names(predictions)) {
    fit <- fit_hundred("partial_equalized", task = task, n_labels = 2)
    sets <- predict(fit, rows, predictions = predictions[[task]])
    both <- assess_coverage(
      list(fit = fit, sets = sets), rows, predictions = predictions[[task]],
      outcome = if (task != "outliers") "y", sensitive = "g"
    )
    expect_identical(both$method, rep(c("fit", "sets"), each = 3))
    expect_identical(columns_of(both[1:3, -1]), columns_of(both[4:6, -1]))
  }
})

test_that("sets that can't be read truly are refused", {
  refused <- function(class, ...) {
    expect_error(assess_given(...), class = paste0("afcp_error_", class))
  }
  refused("argument", unname(members))
  refused("argument", members / 2)
  refused("argument", data.frame(.pred_set = c("{flu}", "flu")))
  refused("argument", people)
  refused("argument", members, alpha = 90)
  refused("row_count", listed[-1])
  refused("missing_values", replace(members, 2, NA))
  refused("missing_values", replace(listed, 2, NA))
  refused("missing_values", rows = transform(people, y = 1),
          data.frame(.pred_lower = c(NA, 1:4), .pred_upper = c(NA, 1:4)))
  refused("argument", rows = transform(people, y = 1),
          data.frame(.pred_lower = 2:6, .pred_upper = 0))
  refused("unknown_label", members[, -1])
  refused("unknown_label", as.list(1:5))
  refused("conflict", members, allow_empty = FALSE)
  refused("conflict", fit_hundred("marginal"))
  expect_error(assess_coverage(members, people),
               class = "afcp_error_no_outcome")
  expect_warning(assess_given(as.list(0:4), rows = transform(people, y = 1:5)),
                 class = "afcp_warning_unknown_label")
})

test_that("intervals on another scale than the outcome give a warning", {
  rows <- data.frame(y = 101:160)
  around <- function(x) data.frame(.pred_lower = x - 1, .pred_upper = x + 1)
  expect_warning(assess_coverage(around(log(rows$y)), rows, outcome = "y"),
                 class = "afcp_warning_off_scale")
  expect_silent(assess_coverage(around(rev(rows$y)), rows, outcome = "y"))
})

test_that("results at several levels are not pooled, and one sets the target", {
  rows <- data.frame(y = 1:40)
  fit <- marginal(rep(0, 40), rows, outcome = "y")
  both <- augment(fit, rows, predictions = rep(0, 40), alpha = c(0.1, 0.5))
  expect_error(assess_coverage(both, both, outcome = "y"), "2 levels",
               class = "afcp_error_argument")
  half <- both[both$.alpha == 0.5, ]
  expect_equal(attr(assess_coverage(half, half, outcome = "y"), "alpha"), 0.5)
})

test_that("one-sided bounds on another scale get a warning", {
  rows <- data.frame(y = exp(seq(2, 5, length.out = 100)))
  assess <- function(point) {
    bounds <- data.frame(.pred = point, .pred_lower = point - 1,
                         .pred_upper = Inf)
    assess_coverage(bounds, rows, outcome = "y")
  }
  expect_warning(assess(log(rows$y)), class = "afcp_warning_off_scale")
  expect_no_warning(assess(rows$y + c(-1, 1)))
})
