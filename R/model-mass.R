# Predicts from MASS's lda(), qda() and polr().

#' @export
adapt.lda <- function(model) {
  new_adaptor(
    model, "MASS", labels = names(model$prior), declared = model$lev,
    inputs = function(data) {
      if (is.null(model$terms)) {
        return(design_matrix(data, colnames(model$means), ncol(model$means)))
      }
      formula_inputs(data, model$terms, model$xlevels)
    },
    predict = \(rows, ...) stats::predict(model, rows)$posterior
  )
}

#' @export
adapt.qda <- adapt.lda

# polr's own predict() leaves the offset out.
#' @export
adapt.polr <- function(model) {
  new_adaptor(
    model, "MASS", labels = model$lev, offset = offsets_of(model$terms),
    predict = function(rows, offset, ...) {
      x <- formula_matrix(rows, model$terms, model$xlevels, model$contrasts)
      slopes <- model$coefficients
      eta <- x[, names(slopes), drop = FALSE] %*% slopes + (offset %||% 0)
      cdf <- switch(model$method, logistic = stats::plogis,
                    probit = stats::pnorm, cauchit = stats::pcauchy,
                    loglog = \(q) exp(-exp(-q)), cloglog = \(q) -expm1(-exp(q)))
      below <- cdf(outer(-as.vector(eta), unname(model$zeta), `+`))
      cbind(below, 1) - cbind(0, below)
    }
  )
}
