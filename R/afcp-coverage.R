#' Coverage on real data
#'
#' Coverage and set size of the five methods on two public data sets, with
#' `alpha = 0.1`, a logistic model and the `"lac"` score. Each figure is a mean
#' over random splits. The scripts are in
#' `system.file("bench", package = "afcp")`. For the paper's experiments, see
#' `vignette("paper")`.
#'
#' @section Death in survival::flchain:
#'
#' `Rscript flchain.R` makes 100 splits into thirds. The attributes are sex and
#' four age bands, and [afcp()] protects age band in every split.
#'
#' | method | aged 60 to 69 | worst group | mean size |
#' | --- | --- | --- | --- |
#' | [marginal()] | 0.852 | 0.852 | 1.205 |
#' | [afcp()] | 0.903 | 0.901 | 1.282 |
#' | [afcp_groups()] | 0.903 | 0.879 | 1.274 |
#' | [partial_equalized()] | 0.903 | 0.901 | 1.280 |
#' | [exhaustive()] | 0.904 | 0.898 | 1.243 |
#'
#' With so few groups and so many rows, adapting saves nothing. The worst group
#' of `afcp_groups()` is those aged 80 and over, who are too few for their
#' shortfall to be flagged in most splits.
#'
#' @section Income in Adult:
#'
#' `Rscript adult.R <folder holding adult.data>` makes 40 splits, with 5,000
#' rows to train and 2,000 to calibrate. The data are Becker and Kohavi's, from
#' the UCI Machine Learning Repository. All eight categorical columns are
#' attributes, with their rare values as published. The worst group is the least
#' covered of those that hold 5% of the rows or more.
#'
#' | method | worst group | mean size |
#' | --- | --- | --- |
#' | [marginal()] | 0.833 | 1.115 |
#' | [afcp()] | 0.842 | 1.137 |
#' | [afcp_groups()] | 0.889 | 1.220 |
#' | [partial_equalized()] | 0.920 | 1.298 |
#' | [exhaustive()] | 0.974 | 1.927 |
#'
#' Here rare values hide the real findings from `afcp()`, and `afcp_groups()` is
#' the one to use.
#'
#' @name afcp-coverage
NULL
