# How often assess_coverage() raises an alarm, and what it costs:
#   Rscript audit.R [runs]
library(afcp)
runs <- as.integer(c(commandArgs(TRUE), 300)[1])
coins <- paste0("coin", 1:8)

# Eight fair coins. The noise is `ratio` times as large where two of them agree.
draw <- function(n, ratio) {
  rows <- as.data.frame(matrix(stats::runif(8 * n) < 0.5, n,
                               dimnames = list(NULL, coins)))
  rows$y <- stats::rnorm(n) * ifelse(rows$coin1 == rows$coin2, ratio, 1)
  rows
}

# With `n` of 0, the intervals are those that cover exactly 90%.
audit_once <- function(n, ratio, method) {
  source <- if (n == 0) {
    data.frame(.pred_lower = rep(stats::qnorm(0.05), 3000),
               .pred_upper = stats::qnorm(0.95))
  } else {
    match.fun(method)(function(rows) numeric(nrow(rows)), draw(n, ratio),
                      coins[3:4], outcome = "y")
  }
  result <- assess_coverage(source, draw(3000, ratio), watch = coins, depth = 2,
                            outcome = if (n == 0) "y")
  is_alarm <- any(result$short) &&
    !any(grepl("^No group is", utils::capture.output(print(result))))
  c(short = any(result$short), verdict = is_alarm,
    pair = "coin1:coin2" %in% result$attribute)
}

set.seed(1)
cases <- data.frame(
  method = c("exact", rep(c("marginal", "equalized"), each = 2), "marginal"),
  n = c(0, 3000, 300, 3000, 300, 3000), ratio = c(1, 1, 1, 1, 1, 3)
)
shares <- Map(function(...) rowMeans(mapply(audit_once, ...)),
              lapply(cases$n, rep, runs), cases$ratio, cases$method)
cat("Share of", runs, "searches of 3,000 rows with a group that is short, with",
    "an alarm in the verdict, and with the pair found:\n")
print(cbind(cases, do.call(rbind, shares)), row.names = FALSE)

many_labels <- function(n = 10000, k = 1000) {
  p <- matrix(stats::rexp(n * k)^3, n, dimnames = list(NULL, seq_len(k)))
  y <- apply(p, 1, function(row) sample.int(k, 1, prob = row))
  list(p = p / rowSums(p),
       data = data.frame(y = factor(y, seq_len(k)), g = sample(4, n, TRUE)))
}
known <- many_labels()
new <- many_labels()
fit <- afcp(known$p, known$data, "g", outcome = "y")
seconds <- function(fun, ...) {
  run <- function() fun(fit, new$data, predictions = new$p, ...)
  min(replicate(7, sum(system.time(run())[1:2])))
}
cat(sprintf("10,000 rows of 1,000 labels take %.1f times the matrix of sets.\n",
            seconds(assess_coverage) / seconds(predict, type = "matrix")))
