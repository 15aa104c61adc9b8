# The part of speed.R whose inputs are awkward: many labels, terms or values.
folder <- commandArgs(trailingOnly = TRUE)
source(file.path(folder, "problem.R"))
source(file.path(folder, "timing.R"))
library(afcp)
set.seed(1)

weigh <- function(work, job) {
  cat(sprintf("%-31s %.0f MB at its peak\n", work, peak_extra(job)))
}

rows <- make_rows(1e4, n_labels = 100, n_attributes = 30)
calibrating <- function() {
  suppressWarnings(fit_rows(rows, by_label = TRUE, max_attributes = 8))
}
one <- predicting(calibrating(), make_rows(1, 100, 30), NULL)
race("one row, 8 of 30, by label", one, "calibrating", calibrating, turns = 3)
weigh("one row, 8 of 30, by label", one)

rows <- make_rows(1e4, n_labels = 1000)
fit <- fit_rows(make_rows(1e4, n_labels = 1000))
sets <- predicting(fit, rows, NULL)()$.pred_set
jobs <- list(
  "set_contains(), 1,000 labels" = function() set_contains(sets, rows$data$y),
  "assessing, 1,000 labels" = function() {
    assess_coverage(fit, rows$data, predictions = rows$p)
  }
)
for (work in names(jobs)) {
  race(work, jobs[[work]], "the matrix", predicting(fit, rows), 3, turns = 5)
  weigh(work, jobs[[work]])
}

rows <- make_rows(2000, n_attributes = 20)
one <- make_rows(1, n_attributes = 20)
race("one row, 1,350 terms",
     predicting(afcp(rows$p, rows$data, ~ .^3, "y"), one, NULL),
     "20 terms", predicting(fit_rows(rows), one, NULL), turns = 5)

rows <- make_rows(1e5, n_labels = 100, n_attributes = 1)
rows$data$g1 <- paste0("person", 1:1e5)
by_id <- function(...) suppressWarnings(fit_rows(rows, ...))
report("size of a fit by id and label", "by id alone",
       as.numeric(object.size(by_id(by_label = TRUE)) / object.size(by_id())),
       2, paste(length(capture.output(summary(by_id()))), "lines of summary"))

printing <- function(n_labels) {
  fit <- suppressWarnings(
    fit_rows(make_rows(1e5, n_labels), exhaustive, by_label = TRUE)
  )
  function() capture.output(fit)
}
race("printing exhaustive, 200 labels", printing(200), "20 labels",
     printing(20), 3, turns = 3)
