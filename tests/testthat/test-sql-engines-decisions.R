# An audit of decisions is the same in every engine as in R, where it is tested
# against a hand count.

test_engines("audits decisions as R does", function(engine) {
  table <- as_lazy(rows_to_decide(), engine)
  expect_identical(
    columns_of(assess_decisions(fit_to_decide(), table,
                                predictions = c("1" = "s1", "2" = "s2"))),
    columns_of(assess_decided())
  )

  withr::local_seed(1)
  calibration <- sql_rows(200)
  rows <- transform(sql_rows(300), w = sample(0:3, 300, TRUE), unit = 1:30)
  names(rows)[1] <- awkward$column
  table <- as_lazy(rows, engine)
  expect_same <- function(fit, ...) {
    columns <- sql_predictions[[fit$score$name]]
    assess <- \(...) columns_of(quietly(assess_decisions(fit, ...)))
    expect_equal(
      assess(table, predictions = columns, ...),
      assess(rows, predictions = prediction_matrix(rows, columns), ...)
    )
  }
  # At this level many sets are empty, and their lowest scores tie.
  expect_same(fit_sql_rows("equalized", calibration, "lac", alpha = 0.5))
  expect_same(fit_sql_rows("afcp", calibration, "precomputed", alpha = 0.2),
              sensitive = ~ insured + .label + .pred, weights = "w",
              cluster = "unit")
})
