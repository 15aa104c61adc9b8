# Runs the five methods on each of `times` splits. make_split() gives a list of
# a model, its calibration rows and its test rows.
over_splits <- function(times, sensitive, make_split, outcome = NULL) {
  methods <- c("marginal", "afcp", "afcp_groups", "partial_equalized",
               "exhaustive")
  one_split <- function(i) {
    part <- make_split()
    fits <- sapply(methods, simplify = FALSE, function(method) {
      match.fun(method)(part$model, part$calibration, sensitive, outcome,
                        score = "lac")
    })
    list(groups = as.data.frame(assess_coverage(fits, part$test)),
         protected = glance(fits$afcp)$protected)
  }
  splits <- suppressWarnings(lapply(seq_len(times), one_split),
                             classes = "afcp_warning_unseen_value")
  groups <- do.call(rbind, lapply(splits, `[[`, "groups"))
  groups$method <- factor(groups$method, methods)
  list(
    groups = stats::aggregate(
      cbind(n, coverage, size) ~ method + group + attribute, groups, mean
    ),
    protected = vapply(splits, `[[`, "", "protected")
  )
}

print_by_group <- function(groups, figure) {
  name <- paste0(groups$attribute, ": ", groups$group)
  cat("\nMean ", figure, "\n", sep = "")
  print(round(tapply(groups[[figure]], list(name, groups$method), mean), 3),
        width = 100)
}
