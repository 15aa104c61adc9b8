# How often the verdict of assess_coverage() is a false alarm, and how often it
# finds a real gap:
#   Rscript audit.R [runs] [pattern]
# Only the cases whose names match the pattern are run.
library(afcp)
arguments <- commandArgs(TRUE)
runs <- as.integer(c(arguments, 200)[1])
pattern <- c(arguments[-1], "")[1]

# `twin` repeats `race` under another name. `noise` gives each row's spread.
draw <- function(n, noise) {
  rows <- data.frame(
    sex = sample(c("F", "M"), n, TRUE),
    race = sample(LETTERS[1:4], n, TRUE, c(0.6, 0.25, 0.1, 0.05)),
    region = sample(letters[1:8], n, TRUE),
    site = sample(50, n, TRUE) + 100L,
    coin1 = stats::runif(n) < 0.5, coin2 = stats::runif(n) < 0.5,
    label = sample(c("no", "yes"), n, TRUE, c(0.7, 0.3)),
    weight = exp(stats::rnorm(n) / 2), person = (seq_len(n) + 3) %/% 4
  )
  rows$site <- factor(rows$site)
  rows$twin <- rows$race
  rows$y <- stats::rnorm(n) * noise(rows)
  rows
}

even <- function(rows) 1
by_race <- function(rows) c(A = 1, B = 0.5, C = 2, D = 1.2)[rows$race]
bad_site <- function(rows) ifelse(rows$site == "101", 2.5, 1)
bad_pair <- function(rows) ifelse(rows$coin1 == rows$coin2, 3, 1)

# The score of a row is abs(y) in every task.
fit_of <- function(method, rows, task = "intervals", ...) {
  model <- switch(task,
    intervals = function(new_data) numeric(nrow(new_data)),
    outliers = function(new_data) abs(new_data$y),
    labels = function(new_data) {
      cbind(no = abs(new_data$y), yes = abs(new_data$y))
    }
  )
  method(model, rows, c("sex", "race"), ...,
         outcome = switch(task, intervals = "y", labels = "label"),
         score = switch(task, outliers = "anomaly", labels = "precomputed"))
}

search <- list(watch = c("region", "twin", "coin1", "coin2"), depth = 2)
case <- function(method, ..., noise = even, n = 500, n_test = 100 * n,
                 audit = search) {
  settings <- list(...)
  function() {
    fit <- do.call(fit_of, c(list(method, draw(n, noise)), settings))
    result <- do.call(assess_coverage, c(list(fit, draw(n_test, noise)), audit))
    c(short = any(result$short), beyond_luck = any(result$beyond_luck))
  }
}

# In each of these the fit keeps its promise, so any alarm is false.
no_gap <- list(
  "marginal" = case(marginal),
  "marginal, no search" = case(marginal, audit = list(sensitive = character())),
  "marginal, by label" = case(marginal, task = "labels", by_label = TRUE),
  "partial_equalized" = case(partial_equalized),
  "exhaustive" = case(exhaustive),
  "afcp" = case(afcp),
  "afcp, tight, two attributes" = case(afcp, tight = TRUE, test_level = 1,
                                       max_attributes = 2),
  "afcp, outliers" = case(afcp, task = "outliers"),
  "afcp_groups" = case(afcp_groups),
  "equalized" = case(equalized),
  "equalized, 2,000 rows" = case(equalized, n = 2000, n_test = 1e5),
  "equalized, as many test rows" = case(equalized, n_test = 500),
  "equalized, depth 1" = case(equalized, depth = 1),
  "equalized, watch" = case(equalized, watch = c("region", "coin1", "coin2")),
  "equalized, watch, slack 0" = case(equalized, slack = 0,
                                     watch = c("region", "coin1", "coin2")),
  "equalized, watch, slack 3" = case(equalized, watch = "region", slack = 3),
  "equalized, watch, depth 3 search" = case(
    equalized, watch = c("region", "coin1"),
    audit = replace(search, "depth", 3)
  ),
  "equalized, by label" = case(equalized, task = "labels", by_label = TRUE),
  "equalized, a rate for each label" = case(equalized, task = "labels",
                                            alpha = c(no = 0.3, yes = 0.05)),
  "equalized, group_alpha" = case(equalized, depth = 1,
                                  group_alpha = list(race = c(C = 0.3))),
  "equalized, weights and clusters" = case(equalized, weights = "weight",
                                           cluster = "person"),
  "equalized, confidence" = case(equalized, confidence = 0.9),
  "equalized, blind" = case(equalized, blind = "race"),
  "equalized, unequal groups" = case(equalized, noise = by_race),
  "partial_equalized, unequal groups" = case(partial_equalized, noise = by_race)
)

# One site in 50 is covered 51% of the time; or a pair of coins 80%.
site_case <- function(audit, ...) {
  case(equalized, ..., noise = bad_site, n_test = 1e4, audit = audit)
}
gap <- list(
  "a site, named in sensitive" = site_case(list(sensitive = "site")),
  "a site, named in watch" = site_case(list(watch = "site")),
  "a site, under a fit that watches others" = site_case(
    list(sensitive = "site"), watch = c("region", "coin1", "coin2")
  ),
  "a pair, found by a search" = case(marginal, noise = bad_pair, n = 3000,
                                     n_test = 3000)
)

report <- function(title, cases) {
  cat(title, "\n")
  for (name in grep(pattern, names(cases), value = TRUE)) {
    set.seed(1)
    shares <- rowMeans(suppressWarnings(replicate(runs, cases[[name]]())))
    cat(sprintf("  %-42s short %5.1f%%  beyond luck %5.1f%%\n", name,
                100 * shares[1], 100 * shares[2]))
  }
}
report(paste("Share of", runs, "audits that raise an alarm, with no gap:"),
       no_gap)
report("And with a gap:", gap)
