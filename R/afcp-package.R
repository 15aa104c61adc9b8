#' @aliases afcp-package NULL
#' @keywords internal
#' @useDynLib afcp, .registration = TRUE
#' @importFrom Rcpp sourceCpp
#' @importFrom rlang %||%
"_PACKAGE"
