verdict_of <- function(result) {
  paste(assessment_verdict(attr(result, "findings")[[1]]), collapse = " ")
}

test_that("the verdict names gaps, labels, sizes and empty sets", {
  # In "b", 40 of 50 rows of "no" get nothing. In "a" each set has both labels.
  rows <- data.frame(g = rep(c("a", "b"), each = 100), y = c("no", "yes"))
  sets <- cbind(no = rows$g == "a" | (rows$y == "no" & 1:200 > 180),
                yes = rows$g == "a" | rows$y == "yes")
  result <- assess_coverage(sets, rows, outcome = "y", sensitive = "g")
  expect_snapshot_output(
    writeLines(assessment_verdict(attr(result, "findings")[[1]]))
  )
  expect_output(print(result), "short of the 90% target")
  expect_no_match(capture_output(print(result[1:2, ])), "target")
})

test_that("a healthy assessment has a verdict of one line", {
  rows <- data.frame(g = rep(c("a", "b"), each = 100), y = "yes")
  sets <- cbind(yes = 1:200 %% 10 > 0, no = 1:200 %% 10 == 0)
  expect_identical(
    verdict_of(assess_coverage(sets, rows, outcome = "y", sensitive = "g")),
    "No group is short of the 90% target by more than chance explains."
  )
})

test_that("the verdict speaks of false alarms, and of infinite intervals", {
  rows <- data.frame(y = rep(0, 40))
  calls <- data.frame(.outlier = 1:40 > 20)
  expect_match(verdict_of(assess_coverage(calls, rows)),
               "is above the 10% limit on false alarms.*taken for an inlier")
  bounds <- data.frame(.pred_lower = 0, .pred_upper = c(Inf, 1:39))
  expect_match(verdict_of(assess_coverage(bounds, rows, outcome = "y")),
               "2.5% of intervals are infinite")
})

test_that("a print hides no row that the call or the verdict names", {
  rows <- data.frame(g = sprintf("g%02d", 1:30), y = "yes",
                     h = sprintf("h%02d", rep(1:20, each = 30)))
  sets <- cbind(yes = rows$h > "h10" | (rows$h == "h01" & 1:600 %% 2 == 0),
                no = TRUE)
  result <- assess_coverage(sets, rows, outcome = "y", sensitive = "g",
                            watch = "h", by_label = TRUE)
  lines <- capture.output(print(result))
  for (name in c("g01", "g30", "(label)", "h02", "4 more groups")) {
    expect_match(lines, name, fixed = TRUE, all = FALSE)
  }
  expect_no_match(paste(lines, collapse = " "), "h01")
  expect_match(capture.output(print(result, n = Inf)), "h01", all = FALSE)
})
