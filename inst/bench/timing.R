seconds <- function(job, calls) {
  gc()
  start <- Sys.time()
  for (call in seq_len(calls)) job()
  as.numeric(Sys.time() - start, units = "secs") / calls
}

# The two jobs take turns, so that a change in the machine's load hits both.
race <- function(work, job, against, baseline, most = NA, turns = 15,
                 calls = 1) {
  times <- replicate(turns, c(seconds(job, calls), seconds(baseline, calls)))
  ms <- 1000 * apply(times, 1, median)
  report(work, against, ms[1] / ms[2], most,
         sprintf("%.3g / %.3g ms", ms[1], ms[2]))
}

report <- function(work, against, ratio, most = NA, detail = "") {
  verdict <- if (is.na(most)) "" else if (ratio <= most) "holds" else "FAILS"
  cat(sprintf("%-31s %-22s %6.2f %4s %-5s %s\n", work, against, ratio,
              if (is.na(most)) "" else most, verdict, detail))
}

report_heading <- function(title) {
  cat(sprintf("\n%-31s %-22s %6s %4s\n", title, "against", "ratio", "most"))
}

# R's own count would miss the C++ core's memory, so this asks Linux.
megabytes <- function(field) {
  line <- grep(field, readLines("/proc/self/status"), value = TRUE)
  as.numeric(gsub("[^0-9]", "", line)) * 1024 / 1e6
}

peak_extra <- function(job) {
  if (!file.exists("/proc/self/clear_refs")) {
    return(NA_real_)
  }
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
