# The figures in ?"afcp-coverage": coverage, set size and time of calibration,
# as means over random splits.
#
#   Rscript coverage.R <data folder> [splits, 60 by default]
#
# The folder holds adult.data, nursery.data and compas-scores-two-years.csv; an
# error says where to get one that is missing. Needs AER, nnet, quantreg and
# survival.

library(afcp)
for (file in c("bench/coverage-problems.R", "bench/coverage-measure.R",
               "paper/read-data.R", "paper/prepare-data.R",
               "paper/data-files.R")) {
  source(system.file(file, package = "afcp"))
}
invisible(loadNamespace("quantreg"))

arguments <- commandArgs(trailingOnly = TRUE)
is_count <- grepl("^[1-9][0-9]*$", arguments[-1])
if (!length(arguments) %in% 1:2 || !all(is_count)) {
  stop("Give the data folder, and optionally a number of splits.",
       call. = FALSE)
}
n_splits <- as.integer(c(arguments[-1], 60)[1])
data_file <- function(name) find_data_file(name, arguments[1], download = FALSE)

adult <- read_adult(data_file("adult.data"))
problems <- list(
  Adult = adult_problem(adult),
  flchain = flchain_problem(),
  COMPAS = compas_problem(
    read_compas(data_file("compas-scores-two-years.csv"))
  ),
  Nursery = nursery_problem(
    prepare_nursery(read_nursery(data_file("nursery.data")))
  ),
  Diagnosis = diagnosis_problem(),
  Wages = wages_problem()
)
methods <- list(
  marginal = calibrated_by(marginal),
  afcp = calibrated_by(afcp),
  afcp_groups = calibrated_by(afcp_groups),
  partial_equalized = calibrated_by(partial_equalized),
  exhaustive = calibrated_by(exhaustive),
  equalized = calibrated_by(equalized),
  quantile_regression = quantile_regression
)

show_figures <- function(title, problem, methods, families, ...) {
  cat("\n", title, "\n", sep = "")
  print(round(measure(problem, methods, families, n_splits, ...), 3))
}

for (name in names(problems)) {
  show_figures(name, problems[[name]], methods,
               list(worst_group = single_groups, worst_pair = paired_groups))
}

methods <- methods[c("marginal", "afcp", "partial_equalized", "equalized",
                     "quantile_regression")]
show_figures(
  "Bias hidden in a pair", coins_problem(2000, spread = 3),
  c(methods, afcp_plus = calibrated_by(afcp, max_attributes = 2)),
  list(hidden_pair = function(sensitive) list(sensitive[1:2]))
)
for (n in c(2000, 250)) {
  show_figures(paste("No bias, with", n, "rows"), coins_problem(n, spread = 1),
               methods, list(worst_group = single_groups))
}

with_label <- calibrated_by(equalized, more = ".label")
show_figures(
  "Labels within groups, on Adult", problems$Adult,
  c(methods[c("marginal", "equalized")], equalized_label = with_label,
    partial_by_label = calibrated_by(partial_equalized, by_label = TRUE)),
  list(worst_label_in_group = labels_in_groups), least = 0.02
)
show_figures(
  "100 labels with a long tail", long_tail_problem(),
  c(methods["marginal"], equalized_label = with_label,
    marginal_by_label = calibrated_by(marginal, by_label = TRUE)),
  list(worst_label = function(sensitive) list("y")), least = 0.01
)

cat("\nCalibration on 30,000 rows of Adult, with 14 attributes\n")
set.seed(1)
split <- wide_adult_problem(adult)()
seconds <- c(
  equalized = stats::median(replicate(5, methods$equalized(split)$seconds)),
  quantile_regression = quantile_regression(split, "fn")$seconds,
  sparse_quantile_regression = quantile_regression(
    split, "sfn", control = list(tmpmax = 1e5)
  )$seconds
)
print(round(cbind(ms = 1000 * seconds, ratio = seconds / seconds[1]), 1))
