# Runs the methods of coverage.R on splits. A method is a function of a split,
# which gives each test row's `covered` and `size`, and its own `seconds`.

# Of the processor, so that other work on the machine hardly counts.
cpu_seconds <- function() {
  sum(proc.time()[c("user.self", "sys.self")])
}

judge_sets <- function(keep, y) {
  list(covered = keep[cbind(seq_along(y), as.integer(y))], size = rowSums(keep))
}

judge_intervals <- function(lower, upper, y) {
  list(covered = lower <= y & y <= upper, size = pmax(upper - lower, 0))
}

judge_rows <- function(fit, rows) {
  if (is.factor(rows$y)) {
    judge_sets(predict(fit, rows, predictions = rows$p, type = "matrix"),
               rows$y)
  } else {
    bounds <- predict(fit, rows, predictions = rows$p)
    judge_intervals(bounds$.pred_lower, bounds$.pred_upper, rows$y)
  }
}

# One of afcp's methods, with `more` attributes than the problem's own.
calibrated_by <- function(method, ..., more = NULL) {
  function(split) {
    start <- cpu_seconds()
    fit <- method(split$calibration$p, split$calibration,
                  c(split$sensitive, more), "y", ...)
    seconds <- cpu_seconds() - start
    c(judge_rows(fit, split$test), seconds = seconds)
  }
}

# Gibbs, Cherian and Candes (2023) take a row's threshold from a quantile
# regression of the scores on the groups' indicators. Their guarantee needs it
# solved again for each new row. This solves it once, and times only that.
quantile_regression <- function(split, solver = "br", ...) {
  rows <- rbind(split$calibration, split$test)
  known <- seq_len(nrow(split$calibration))
  scores <- if (is.factor(rows$y)) {
    1 - rows$p[cbind(known, as.integer(rows$y[known]))]
  } else {
    abs(rows$y - rows$p)[known]
  }
  x <- stats::model.matrix(~ ., rows[split$sensitive])
  basis <- qr(x[known, ])
  x <- x[, basis$pivot[seq_len(basis$rank)]]
  design <- x[known, ]
  if (solver == "sfn") {
    design <- SparseM::as.matrix.csr(design)
  }

  start <- cpu_seconds()
  # The solution is seldom unique, and quantreg warns of it.
  fit <- suppressWarnings(quantreg::rq.fit(design, scores, 0.9, solver, ...))
  seconds <- cpu_seconds() - start
  # A score that ties with the threshold must not be lost to rounding.
  threshold <- drop(x[-known, ] %*% fit$coefficients) + 1e-9
  test <- split$test
  result <- if (is.factor(test$y)) {
    judge_sets(1 - test$p <= threshold, test$y)
  } else {
    judge_intervals(test$p - threshold, test$p + threshold, test$y)
  }
  c(result, seconds = seconds)
}

# Families of groups to judge. Each gives the sets of columns that define them.
single_groups <- function(sensitive) as.list(sensitive)
paired_groups <- function(sensitive) {
  utils::combn(sensitive, 2, simplify = FALSE)
}
labels_in_groups <- function(sensitive) lapply(sensitive, c, "y")

# The totals of `counts`, a matrix with a row for each test row, in each group.
group_totals <- function(counts, test, family) {
  do.call(rbind, lapply(family, function(columns) {
    totals <- rowsum(counts, do.call(paste, unname(test[columns])))
    rownames(totals) <- paste(toString(columns), rownames(totals))
    totals
  }))
}

# A row for each method. For each of the `families`, it has the lowest coverage,
# over all splits, of any group that holds the `least` share of the test rows.
measure <- function(problem, methods, families, n_splits, least = 0.05) {
  set.seed(1)
  splits <- lapply(seq_len(n_splits), function(i) {
    split <- problem()
    results <- suppressWarnings(
      lapply(methods, function(method) method(split)), classes = "afcp_warning"
    )
    counts <- cbind(n = 1, sapply(results, `[[`, "covered"))
    list(
      totals = lapply(families, function(family) {
        group_totals(counts, split$test, family(split$sensitive))
      }),
      means = cbind(
        overall = colMeans(counts)[-1],
        size = vapply(results, function(result) mean(result$size), 0),
        ms = 1000 * vapply(results, `[[`, 0, "seconds")
      ),
      n_test = nrow(counts)
    )
  })
  n_test <- sum(vapply(splits, `[[`, 0, "n_test"))
  worst <- vapply(names(families), function(name) {
    totals <- do.call(rbind, lapply(splits, function(x) x$totals[[name]]))
    totals <- rowsum(totals, rownames(totals))
    large <- totals[totals[, "n"] >= least * n_test, , drop = FALSE]
    apply(large[, -1, drop = FALSE] / large[, "n"], 2, min)
  }, numeric(length(methods)))
  cbind(worst, Reduce(`+`, lapply(splits, `[[`, "means")) / n_splits)
}
