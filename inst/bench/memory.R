# The memory half of speed.R, which runs it in a process of its own.
source(file.path(commandArgs(trailingOnly = TRUE), "problem.R"))
set.seed(1)

# R's own count would miss the C++ core's memory, so this asks Linux.
if (!file.exists("/proc/self/clear_refs")) {
  cat("\nMemory is measured on Linux only.\n")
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

report_heading("Peak extra memory")
weigh("matrix, lac", usual, "the matrix result", result, 2)
weigh("tibble, randomised aps", scaled_job(type = NULL, score = "aps"),
      "the matrix result", result, 2)
for (scaled in scalings) {
  weigh(paste("ten times the", scaled), scaled_job(scaled), "the usual size",
        usual_peak, 11)
}
