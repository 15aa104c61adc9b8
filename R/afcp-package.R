#' @section Where to start:
#'
#' Fit any model on some rows, and keep others aside. Then:
#'
#' 1. Calibrate on the rows kept aside, with [afcp()] for a few attributes whose
#'    groups are all of a fair size, or [afcp_groups()] for data as it comes.
#'    Print the fit to read its verdict.
#' 2. [predict()][predict.afcp_fit()] gives a set, an interval or an outlier
#'    test for each new row.
#' 3. [assess_coverage()] counts coverage and size by group on test rows, and
#'    [autoplot()][autoplot.afcp_assessment()] draws them.
#'
#' `vignette("afcp")` does this on real data.
#'
#' @section Look-up:
#'
#' | topic | page |
#' | --- | --- |
#' | Methods with fixed groups | [marginal()] |
#' | Labels, intervals or outliers | [scores] |
#' | Supported models | [model_predictions()] |
#' | The audit as a table | [tidy()][tidy.afcp_fit()] |
#' | Methods over repeated splits | [compare_methods()] |
#' | A ready classifier | [fit_mlp()] |
#' | The paper's synthetic data | [simulate_diagnosis()] |
#' | What is not promised | [afcp-limits] |
#' | Measured coverage, time and memory | [afcp-coverage], [afcp-speed] |
#'
#' @section Conditions:
#'
#' Errors inherit from `afcp_error` and warnings from `afcp_warning`. Each has a
#' more specific class too, such as `afcp_warning_unseen_value`, to catch or
#' suppress it by.
#'
#' @aliases afcp-package NULL
#' @useDynLib afcp, .registration = TRUE
#' @importFrom Rcpp sourceCpp
#' @importFrom rlang %||%
"_PACKAGE"
