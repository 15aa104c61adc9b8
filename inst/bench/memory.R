# The memory half of speed.R, which runs it in a process of its own.
folder <- commandArgs(trailingOnly = TRUE)
source(file.path(folder, "problem.R"))
source(file.path(folder, "timing.R"))
set.seed(1)

weigh <- function(work, job, against, baseline, most) {
  peak <- peak_extra(job)
  report(work, against, peak / baseline, most,
         sprintf("%.3g / %.3g MB", peak, baseline))
}

usual <- scaled_job()
result <- as.numeric(object.size(usual())) / 1e6
usual_peak <- peak_extra(usual)

weigh("matrix, lac", usual, "the matrix result", result, 2)
weigh("tibble, randomised aps", scaled_job(type = NULL, score = "aps"),
      "the matrix result", result, 2)
for (scaled in scalings) {
  weigh(paste("ten times the", scaled), scaled_job(scaled), "the usual size",
        usual_peak, 11)
}
