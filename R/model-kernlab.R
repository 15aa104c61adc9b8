#' @export
adapt.ksvm <- function(model) {
  check_installed("kernlab", "to use a <ksvm> model")
  if (model@type == "one-svc") {
    abort_model_task("outliers")
  }
  labels <- if (endsWith(model@type, "svc")) as.character(model@lev)
  if (!is.null(labels) && is.null(model@prob.model[[1]])) {
    abort_no_probabilities("prob.model = TRUE")
  }
  vectors <- if (is.list(model@xmatrix)) model@xmatrix[[1]] else model@xmatrix
  type <- if (is.null(labels)) "response" else "probabilities"
  new_adaptor(
    model, terms = model@terms, labels = labels,
    # Given a data frame, kernlab makes dummies from those rows' own levels.
    inputs = \(data) kernel_inputs(data, vectors, model@terms),
    predict = function(rows, ...) {
      # It would give a row with a gap to the first label, with certainty.
      stopifnot(!anyNA(rows))
      kernlab::predict(model, rows, type = type)
    }
  )
}
