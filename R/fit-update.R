#' Change a fit's level
#'
#' Gives the fit that a new call with another `alpha` would, from the scores
#' that the fit has kept. It needs neither the data nor the model.
#'
#' Set sizes need the data, so `size_before` and `size_after` in
#' [tidy()][tidy.afcp_fit()] become `NA`. With `score = "cqr"` a model is asked
#' for quantiles that depend on `alpha`, so a fit that holds one must be
#' calibrated again; one made from predictions can be updated.
#'
#' @param object A fit of class `afcp_fit`.
#' @param ... Must be empty.
#' @param alpha A number between 0 and 1: the share of rows that may be missed.
#'   Groups named in `group_alpha` keep their own rates.
#' @return A fit of class `afcp_fit`.
#' @examples
#' model <- lm(stations ~ mag, quakes[1:400, ])
#' fit <- equalized(model, quakes[401:998, ], "depth")
#' predict(update(fit, alpha = 0.05), quakes[999:1000, ])
#' @importFrom stats update
#' @export
update.afcp_fit <- function(object, ..., alpha = object$alpha) {
  check_no_dots(...)
  fit <- check_fit(object, "object")
  check_alpha(alpha)
  if (alpha == fit$alpha) {
    return(seal_fit(fit))
  }
  if (fit$score$name == "cqr" && !is.null(fit[["model"]])) {
    abort_afcp(
      c("The model of a {show_text('cqr')} fit is asked for quantiles that
         depend on {.arg alpha}, so its scores would change.",
        i = "Calibrate again with {.code alpha = {alpha}}."),
      "conflict"
    )
  }
  fit$alpha <- as.double(alpha)
  fit["sizes"] <- list(NULL)
  fit <- seal_fit(recalibrate(fit))
  warn_if_too_few_rows(fit)
  fit
}

# The fit that marginal() would make of the same rows and attributes.
as_marginal <- function(fit) {
  fit <- check_fit(fit)
  fit[c("method", "tight", "test_level", "max_attributes", "budgets")] <-
    list("marginal", FALSE, 0.05, 1L, NULL)
  if (!is.null(fit$sizes)) {
    fit$sizes$after <- fit$sizes$before
  }
  seal_fit(fit)
}
