# Snapshots a condition's class, call and own wording. testthat's layout of
# conditions, and the text of a cause from another package, vary by version.
expect_snapshot_condition <- function(expr) {
  show_condition <- function() {
    condition <- tryCatch(expr, afcp_error = identity, afcp_warning = identity)
    stopifnot(inherits(condition, "condition"))
    condition$parent <- NULL
    cat("<", class(condition)[1], "> in ", deparse(condition$call[[1]])[1],
        "()\n", conditionMessage(condition), "\n", sep = "")
  }
  expect_snapshot_output(show_condition())
}
