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
