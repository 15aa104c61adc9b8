test_that("the command line is read, and a mistake is refused", {
  parse <- paper_scripts()$parse_command
  expect_mapequal(
    parse(c("nursery", "--data=a=b", "--offline", "--workers=1")),
    list(experiments = "nursery", data = "a=b", offline = TRUE,
         output = "afcp-paper", workers = 1)
  )
  expect_length(parse(character())$experiments, 6)
  for (mistake in c("nursry", "--workers=0", "--data=", "--repetitions=x")) {
    expect_error(parse(mistake), mistake, fixed = TRUE)
  }
})

test_that("an interrupted run resumes, with the same tables", {
  skip_on_cran()
  withr::local_preserve_seed()
  paper <- paper_scripts()
  paper$label_recipe$network <- list(epochs = 2, hidden = 4)
  output <- withr::local_tempdir()
  run <- function() {
    capture_messages(paper$run_command(c(
      "synthetic", "--offline", "--workers=1", "--repetitions=1",
      paste0("--output=", output)
    )))
  }
  read <- function() {
    read.csv(file.path(output, "tables", "synthetic", "performance.csv"))
  }
  run()
  whole <- read()
  expect_equal(unique(whole$n), c(200, 500, 1000, 2000))

  lost <- file.path(output, "raw", "synthetic-500-x1.rds")
  file.rename(lost, paste0(lost, ".part"))
  unlink(file.path(output, "tables"), recursive = TRUE)
  expect_equal(grep("^Running", run(), value = TRUE),
               "Running synthetic-500-x1\n")
  expect_identical(read(), whole)
})

test_that("with no switch set, the plain R rule gives the package's sets", {
  paper <- paper_scripts()
  set.seed(1)
  model <- fit_mlp(diagnosis ~ x1, simulate_diagnosis(300), epochs = 20)
  rows <- list(simulate_diagnosis(250), simulate_diagnosis(200))
  sensitive <- c("color", "age_group", "region")
  scored <- lapply(rows, function(part) {
    paper$score_part(list(groups = part, truth = part$diagnosis,
                          probabilities = predict(model, part)), sensitive, 0.5)
  })
  for (by_label in c(FALSE, TRUE)) {
    for (level in c(0.05, 1)) {
      fit <- afcp(scored[[1]]$scores, rows[[1]], sensitive, "diagnosis",
                  score = "precomputed", alpha = 0.1 - 1e-9,
                  by_label = by_label, test_level = level)
      expect_equal(
        paper$sets_by_rule(scored[[1]], scored[[2]], 0.1 - 1e-9, by_label,
                           modifyList(paper$package_rule, list(level = level))),
        unname(predict(fit, rows[[2]], predictions = scored[[2]]$scores,
                       type = "matrix"))
      )
    }
  }
})

test_that("the authors' threshold is an interpolated quantile", {
  threshold <- paper_scripts()$audit_threshold
  # The new score, 0, is the one left out. SciPy's default interpolates at
  # (k - 0.4) / (n + 0.2), here among 41 values.
  expect_equal(threshold(1:40, 0, 0.1, loose = TRUE),
               approx((1:41 - 0.4) / 41.2, 1:41, 0.9 * (1 + 1 / 40))$y)
  expect_equal(threshold(1:23, 0, 0.1, loose = TRUE), Inf)
  expect_lt(threshold(1:25, 0, 0.1, loose = TRUE), Inf)
})
