# Every rate, interval and test that is shown for a group.

share_of <- function(part, whole) {
  replace(part / whole, whole == 0, NA)
}

# The exact (Clopper-Pearson) 95% interval for a share.
binomial_interval <- function(successes, n) {
  unknown <- ifelse(n == 0, NA_real_, 0)
  list(
    conf_low = stats::qbeta(0.025, successes, n - successes + 1) + unknown,
    conf_high = stats::qbeta(0.975, successes + 1, n - successes) + unknown
  )
}

# The exact chance of so many misses, or more, at a miss rate of `alpha`. NA for
# a group with no rows, which is no test.
binomial_shortfall <- function(missed, trials, alpha) {
  p <- stats::pbinom(missed - 1, trials, alpha, lower.tail = FALSE)
  replace(p, trials == 0, NA)
}

# The log chance of so many misses if the group were covered at the target.
# Ranking by the rate would put every group of one missed row first.
shortfall_p <- function(missed, n, alpha) {
  # pbinom(log.p = TRUE) warns far out in either tail. Where a tail underflows,
  # its first term stands for it.
  tail <- stats::pbinom(missed - 1, n, alpha, lower.tail = FALSE)
  ifelse(tail > 0, log(tail), stats::dbinom(missed, n, alpha, log = TRUE))
}

# Adds to a table of groups the `miss_rate`; the `rate` that the task shows,
# with its 95% interval; and the mean `cost`, if the table has its totals.
with_rates <- function(groups, task) {
  counted <- task_of(task)$counted(groups$missed_weight, groups$weight)
  groups$miss_rate <- share_of(groups$missed_weight, groups$weight)
  groups$rate <- share_of(counted, groups$weight)
  groups[c("conf_low", "conf_high")] <-
    binomial_interval(in_effective_rows(counted, groups), groups$n_effective)
  if (!is.null(groups[["cost_total"]])) {
    groups$cost <- share_of(groups$cost_total, groups$cost_weight)
  }
  groups
}

# Without weights or clusters this is the `part` itself.
in_effective_rows <- function(part, groups) {
  scale <- ifelse(groups$weight > 0, groups$n_effective / groups$weight, 0)
  pmin(part * scale, groups$n_effective)
}

# Below this many rows, a group's own figures say little.
few_rows <- 30

# The place of the worst group, or NA: the one with the highest miss rate among
# those with enough rows. A smaller group would be the worst by chance.
worst_group <- function(miss_rate, n, least = few_rows) {
  which.max(replace(miss_rate, n < least, NA))[1]
}

# The rates of a fit's audit of itself, which also counts the misses and costs
# "after". Its `rate` is the coverage, for outliers too.
with_change <- function(groups) {
  groups <- with_rates(groups, "labels")
  missed <- groups$missed_after_weight
  groups$miss_rate_after <- share_of(missed, groups$weight)
  groups$rate_after <- share_of(groups$weight - missed, groups$weight)
  if (!is.null(groups[["cost_after_total"]])) {
    groups$cost_after <- share_of(groups$cost_after_total, groups$cost_weight)
  }
  groups
}

# The miss rate that a binomial test of `n` rows tells from `alpha` four times
# in five, when `n_tests` share the `level`.
detectable_miss_rate <- function(n, alpha, level, n_tests = 1) {
  n <- floor(n)
  enough <- stats::qbinom(level / n_tests, n, alpha, lower.tail = FALSE) + 1
  stats::qbeta(0.8, enough, n - enough + 1)
}

# How far a miss rate in `n` rows strays from `alpha` by chance.
standard_error <- function(alpha, n) {
  sqrt(alpha * (1 - alpha) / n)
}
