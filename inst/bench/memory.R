# The memory half of speed.R, which runs it in a process of its own.
folder <- commandArgs(trailingOnly = TRUE)
source(file.path(folder, "problem.R"))
source(file.path(folder, "timing.R"))
set.seed(1)

# R's own count would miss the C++ core's memory, so this asks Linux.
if (!file.exists("/proc/self/clear_refs")) {
  cat("Memory is measured on Linux only.\n")
  quit()
}

megabytes <- function(field) {
  line <- grep(field, readLines("/proc/self/status"), value = TRUE)
  as.numeric(gsub("[^0-9]", "", line)) * 1024 / 1e6
}

peak_extra <- function(job) {
  job()
  gc()
  gc() # The first only moves the result to an older generation.
  # Fills the heap's gaps, in which the job's smaller blocks would go uncounted.
  ballast <- lapply(1:100, function(i) raw(5e5))
  on.exit(rm(ballast))
  cat("5", file = "/proc/self/clear_refs") # Resets the peak.
  before <- megabytes("^VmRSS")
  job()
  megabytes("^VmHWM") - before
}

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
