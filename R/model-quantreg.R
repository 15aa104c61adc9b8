# Predicts from quantreg's quantile regressions.

#' @export
adapt.rq <- function(model) {
  new_adaptor(
    model, "quantreg", quantiles = length(model$tau) > 1,
    predict = function(rows, quantiles, ...) {
      pick_quantiles(stats::predict(model, rows), model$tau, quantiles)
    }
  )
}

#' @export
adapt.rqs <- adapt.rq
