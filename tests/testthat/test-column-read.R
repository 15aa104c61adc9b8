test_that("the core cuts numbers exactly as cut() does", {
  near <- c(outer(c(-1, 0.1, 2), 1 + c(-1, 0, 1) * .Machine$double.eps))
  columns <- list(c(near, NA, NaN, Inf, -Inf, 0, 1e308), c(-3:3, NA))
  all_breaks <- list(c(-1, 0.1, 2), c(-Inf, 0, 2, Inf), c(0L, 1L), c(-Inf, Inf))
  cases <- expand.grid(x = 1:2, breaks = 1:4, right = c(TRUE, FALSE),
                       lowest = c(TRUE, FALSE), named = c(TRUE, FALSE))
  for (case in split(cases, seq_len(nrow(cases)))) {
    rows <- data.frame(x = rep(columns[[case$x]], 50))
    breaks <- all_breaks[[case$breaks]]
    expr <- call("cut", quote(x), breaks, right = case$right,
                 labels = if (case$named) letters[seq_along(breaks[-1])],
                 include.lowest = case$lowest)
    variable <- freeze_variable(expr, rows, baseenv(), "sensitive")
    expect_identical(cut_column(variable, rows, "data"), eval(expr, rows))
  }
})

test_that("any other use of cut() is left to R", {
  rows <- data.frame(x = c(0.5, 1.5, 2.5))
  for (expr in expression(cut(x, c(3, 0, 1)), cut(x, 0:3, labels = FALSE),
                          cut(x, 0:3, c("a", "b", "a")), cut(x + 1, 0:4),
                          cut(x, 0:3, ordered_result = TRUE))) {
    variable <- freeze_variable(expr, rows, baseenv(), "sensitive")
    expect_identical(read_variable(variable, rows, "data"), eval(expr, rows))
  }
})

test_that("a censored outcome points to at_horizon()", {
  skip_if_not_installed("survival")
  rows <- data.frame(x = 1:30)
  rows$y <- survival::Surv(rows$x, rep(0:1, 15))
  expect_error(marginal(rows$x, rows, outcome = "y"), "at_horizon",
               class = "afcp_error_column_type")
})
