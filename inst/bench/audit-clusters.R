# How often an audit of repeated visits declares a gap where there is none:
#   Rscript audit-clusters.R [runs]
# The patients of survival::pbcseq are split three ways. They are put into
# groups at random, so no group can really be served worse than another.
library(afcp)
runs <- as.integer(c(commandArgs(TRUE), 1000)[1])
visits <- survival::pbcseq
patient <- match(visits$id, unique(visits$id))
by_patient <- function(values) sample(rep_len(values, max(patient)))[patient]

audit_once <- function() {
  visits$ward <- by_patient(letters[1:4])
  visits$arm <- by_patient(c("early", "late"))
  part <- split(visits, by_patient(c("train", "calibration", "test")))
  model <- lm(log(bili) ~ age + albumin + edema + day, part$train)
  alarms <- function(method, ...) {
    fit <- method(model, part$calibration, c("ward", "arm"), ...)
    any(assess_coverage(fit, part$test)$beyond_luck)
  }
  c("marginal(), clusters ignored" = alarms(marginal),
    "marginal(), with clusters" = alarms(marginal, cluster = "id"),
    "equalized(), clusters ignored" = alarms(equalized),
    "equalized(), with clusters" = alarms(equalized, cluster = "id"))
}

set.seed(1)
shares <- rowMeans(suppressWarnings(replicate(runs, audit_once())))
cat("Share of", runs, "splits with a false alarm:\n")
cat(sprintf("  %-32s %5.1f%%\n", names(shares), 100 * shares), sep = "")
