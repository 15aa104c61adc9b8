# Predicts from glmnet's penalised regressions.

#' @export
adapt.glmnet <- function(model) {
  path <- model[["glmnet.fit"]] %||% model
  if (inherits(model, "glmnet") && length(model$lambda) > 1) {
    abort_afcp(
      c("The model holds {length(model$lambda)} values of {.arg lambda}, but
         predictions need one.",
        i = "Fit it again with a single {.arg lambda}, or let
             {.fn glmnet::cv.glmnet} choose."),
      "model_lambda"
    )
  }
  if (inherits(path, "coxnet")) {
    abort_survival()
  }
  if (inherits(path, "mrelnet")) {
    abort_model_task("several outcomes at once")
  }
  slopes <- if (is.list(path$beta)) path$beta[[1]] else path$beta
  new_adaptor(
    model, "glmnet", coded = is.null(path$classnames),
    labels = if (inherits(path, "multnet")) {
      names(path$beta)
    } else if (inherits(path, "lognet") || is_binomial(path)) {
      path$classnames %||% c("0", "1")
    },
    offset = if (isTRUE(path$offset)) list(model$call$offset %||% NA),
    inputs = \(data) design_matrix(data, rownames(slopes), nrow(slopes)),
    predict = function(rows, offset, ...) {
      stats::predict(model, rows, type = "response", newoffset = offset)
    }
  )
}

#' @export
adapt.cv.glmnet <- adapt.glmnet
