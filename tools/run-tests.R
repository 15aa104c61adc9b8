# Runs the tests against the installed afcp, and counts their outcomes.

test_packages <- c("testthat", "callr", "jsonlite", "withr", "dbplyr",
                   "RSQLite")

test_pattern <- function() {
  arguments <- commandArgs(trailingOnly = TRUE)
  if (length(arguments) > 0) arguments[1]
}

# A warning that no test expected is a failure, so that deprecations show.
expectation_outcome <- function(expectation, may_skip) {
  if (inherits(expectation, "expectation_success")) {
    return("passed")
  }
  if (!inherits(expectation, "expectation_skip")) {
    return("failed")
  }
  reason <- conditionMessage(expectation)
  if (grepl(may_skip, reason)) {
    return("skipped")
  }
  message("Not allowed to skip \"", expectation$test, "\". ", reason)
  "failed"
}

count_outcomes <- function(root, pattern) {
  Sys.setenv(NOT_CRAN = "true")
  # What test_dir() returns omits a skip outside test_that().
  record <- testthat::SilentReporter$new()
  reporters <- list(testthat::CheckReporter$new(), record)
  testthat::test_dir(
    file.path(root, "tests", "testthat"), filter = pattern,
    reporter = testthat::MultiReporter$new(reporters),
    package = "afcp", load_package = "installed", stop_on_failure = FALSE
  )
  outcomes <- vapply(record$expectations(), expectation_outcome, "",
                     may_skip = Sys.getenv("AFCP_MAY_SKIP"))
  table(factor(outcomes, c("passed", "failed", "skipped")))
}

# Shares the files between this process and another.
count_in_halves <- function(root) {
  files <- list.files(file.path(root, "tests", "testthat"), "^test-.*[.]R$")
  halves <- split(gsub("^test-|[.]R$", "", files), seq_along(files) %% 2)
  patterns <- paste0("^(", vapply(halves, paste, "", collapse = "|"), ")$")
  log <- tempfile("tests")
  other <- callr::r_bg(function(root, pattern) {
    source(file.path(root, "tools", "run-tests.R"))
    count_outcomes(root, pattern)
  }, list(root, patterns[2]), stdout = log, stderr = "2>&1")
  on.exit(other$kill())
  counts <- count_outcomes(root, patterns[1])
  other$wait()
  writeLines(readLines(log))
  counts + other$get_result()
}

# Prints the counts as its last line, and returns whether all is well.
run_tests <- function(root, pattern = NULL) {
  counts <- if (is.null(pattern)) {
    count_in_halves(root)
  } else {
    count_outcomes(root, pattern)
  }
  cat(paste(counts, names(counts), collapse = ", "), "\n", sep = "")
  counts[["failed"]] == 0 && counts[["passed"]] > 0
}
