# Prints the ratios of time and memory that ?"afcp-speed" lists.
# Usage: Rscript speed.R
folder <- dirname(sub("^--file=", "",
                      grep("^--file=", commandArgs(), value = TRUE)))
folder <- gsub("~+~", " ", folder, fixed = TRUE)
source(file.path(folder, "problem.R"))
source(file.path(folder, "timing.R"))
library(afcp)
set.seed(1)

calibration <- make_rows(1e4)
rows <- make_rows(1e6)
fit <- fit_rows(calibration)
usual <- predicting(fit, rows)
reading <- function() rows$p <= 0.5

report_heading("Time")
race("marginal()", predicting(fit_rows(calibration, marginal), rows),
     "p <= 0.5", reading, 1.3)
race("afcp(), lac", usual, "p <= 0.5", reading, 2)
race("equalized(), lac", predicting(fit_rows(calibration, equalized), rows),
     "p <= 0.5", reading, 2)
race("afcp(), randomised aps",
     predicting(fit_rows(calibration, score = "aps"), rows),
     "p <= 0.5", reading, 5)
race("tibble", predicting(fit, rows, NULL), "matrix", usual)

as_text <- rows
as_text$data[] <- lapply(rows$data, as.character)
race("attributes as character", predicting(fit, as_text), "as factors", usual)
rm(as_text)
race("afcp_groups()", predicting(fit_rows(calibration, afcp_groups), rows),
     "afcp()", usual, 2)
race("max_attributes = 2",
     predicting(fit_rows(calibration, max_attributes = 2), rows), "afcp()",
     usual, 2)

numbers <- runif(1e6)
race("calibrating afcp()", function() fit_rows(rows), "sort()",
     function() sort(numbers), 4)
race("calibrating equalized()", function() fit_rows(rows, equalized), "sort()",
     function() sort(numbers), 4)

one <- make_rows(1)
race("one row, 1e6 calibration rows", predicting(fit_rows(rows), one, NULL),
     "1e3 calibration rows", predicting(fit_rows(make_rows(1e3)), one, NULL),
     1.5, calls = 200)
model <- glm(y == "y1" ~ g1 + g2 + g3, binomial, calibration$data)
race("one row", predicting(fit, one, NULL), "predict() of a glm",
     function() predict(model, one$data), 2, calls = 200)

report_heading("Other ways to a set")
# With no checks, and the threshold moved to the probabilities' scale.
plain_r <- function() {
  truth <- cbind(seq_len(1e4), as.integer(calibration$data$y))
  place <- floor(0.1 * (1e4 + 1))
  rows$p >= sort(calibration$p[truth], partial = place)[place]
}
whole_job <- function() predicting(fit_rows(calibration), rows)()
race("afcp(), then predict()", whole_job, "marginal, in plain R", plain_r)

if (requireNamespace("predictset", quietly = TRUE)) {
  # The model passes on the probabilities, so only the conformal work is timed.
  given <- predictset::make_model(function(x, y) 0, function(object, x) x,
                                  "classification")
  both_halves <- make_rows(2e4)
  theirs <- function(method, ...) {
    method(both_halves$p, both_halves$data$y, given, one$p, ...)
  }
  lac <- theirs(predictset::conformal_lac)
  mondrian <- theirs(predictset::conformal_mondrian_class,
                     both_halves$data$g2, one$data$g2)
  fewer <- make_rows(1e5)
  ours <- predicting(fit, fewer, NULL)
  race("predictset, marginal", function() predict(lac, fewer$p),
       "afcp's tibble", ours, turns = 5)
  race("predictset, Mondrian",
       function() predict(mondrian, fewer$p, groups_new = fewer$data$g2),
       "afcp's tibble", ours, turns = 5)
} else {
  cat("Install predictset to compare with it too.\n")
}

# Each of these needs the memory allocator in a known state, and so a process of
# its own. `settings` are read by the GNU C library, and ignored elsewhere.
run_apart <- function(script, title, settings = NULL) {
  report_heading(title)
  if (!is.null(settings)) {
    do.call(Sys.setenv, as.list(settings))
    on.exit(Sys.unsetenv(names(settings)))
  }
  system2(file.path(R.home("bin"), "Rscript"),
          shQuote(c(file.path(folder, script), folder)))
}

run_apart("scaling.R", "Ten times the size")
# Freed blocks go back to the system, so a process's size follows its use.
weighed <- c(MALLOC_MMAP_THRESHOLD_ = "65536")
run_apart("memory.R", "Peak extra memory", weighed)
run_apart("growth.R", "Awkward inputs, with R's vectors capped at 1 GB",
          c(weighed, R_MAX_VSIZE = "1Gb"))
