# The expected values come from a separate, literal implementation, whose
# p-values agree with crepes and with the paper's authors' code.
test_that("the 80 reference problems give their p-values, sets and reports", {
  skip_if_not_installed("jsonlite")
  cases <- jsonlite::fromJSON(test_path("fixtures", "cases.json"),
                              simplifyDataFrame = FALSE)
  expect_length(cases, 80)

  for (i in seq_along(cases)) {
    case <- cases[[i]]
    fit <- do.call(fit_scores, c(
      list(case$method, case$scores, as.data.frame(case$groups),
           task = if (case$outliers) "outliers" else "labels",
           labels = case$labels, n_labels = ncol(case$new_scores)),
      case$args
    ))
    result <- results_of(fit, as.data.frame(case$new_groups), case$new_scores)
    expect_equal(result[names(case$expected)], case$expected,
                 tolerance = 1e-13, label = paste("problem", i))
  }
})
