# What weights and clusters add to the time and the memory of calibration, for a
# million rows in 100,000 clusters. The predictions are ready, so that no model
# hides the cost.
#
#   Rscript weights-speed.R

library(afcp)
source(system.file("bench/timing.R", package = "afcp"))
set.seed(1)

# A cluster's rows are scattered through the data, and miss together.
draw_rows <- function(n) {
  rows <- data.frame(
    sex = sample(c("F", "M"), n, TRUE), region = sample(letters[1:5], n, TRUE),
    site = factor(sample(8, n, TRUE)), age = sample(18:90, n, TRUE),
    id = sample(n / 10, n, TRUE), weight = exp(rnorm(n)), p = runif(n)
  )
  rows$y <- runif(n) < plogis(qlogis(rows$p) + rnorm(n / 10)[rows$id])
  rows
}

job <- function(method, rows, sensitive, ...) {
  function() method(rows$p, rows, sensitive, "y", ...)
}

rows <- draw_rows(1e6)
four <- c("sex", "region", "site", "age")
report_heading("Time with weights and clusters")
race("equalized(), 4 attributes",
     job(equalized, rows, four, weights = "weight", cluster = "id"),
     "the same without", job(equalized, rows, four), 2, turns = 7)
race("marginal()",
     job(marginal, rows, NULL, weights = "weight", cluster = "id"),
     "the same without", job(marginal, rows, NULL), 2, turns = 7)

report_heading("Memory with weights and clusters")
peak_of <- function(rows) {
  peak_extra(job(equalized, rows, four, weights = "weight", cluster = "id"))
}
peaks <- c(peak_of(draw_rows(4e6)), peak_of(rows))
report("four times the rows", "a million", peaks[1] / peaks[2], 4.4,
       sprintf("%.3g / %.3g MB", peaks[1], peaks[2]))
