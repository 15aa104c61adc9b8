# Predicts from the support vector machines of e1071 and kernlab.

#' @export
adapt.svm <- function(model) {
  if (model$type == 2) {
    abort_model_task("outliers")
  }
  is_numeric <- model$type > 2
  if (!is_numeric && !model$compprob) {
    abort_no_probabilities("probability = TRUE")
  }
  inputs <- \(data) kernel_inputs(data, model$SV, model$terms, model$xlevels)
  # Bypasses the formula, which would make dummies from the rows' own levels.
  ask <- \(...) stats::predict(structure(model, class = "svm"), ...)
  new_adaptor(
    model, "e1071", inputs = inputs,
    labels = if (!is_numeric) model$levels[sort(model$labels)],
    declared = if (!is_numeric) model$levels,
    predict = function(rows, ...) {
      values <- ask(rows, probability = !is_numeric)
      attr(values, "probabilities") %||% values
    },
    compare = function(data) {
      given <- ask(inputs(data), decision.values = TRUE,
                   na.action = stats::na.exclude)
      if (is_numeric) {
        rows_by_fit(model, data, model$fitted, model$fitted + model$residuals)
      } else {
        new_comparison(list(model$decision.values),
                       list(attr(given, "decision.values")), data,
                       names(model$fitted))
      }
    }
  )
}

# The matrix that a machine's support `vectors` were rows of.
kernel_inputs <- function(data, vectors, terms, levels = NULL) {
  columns <- colnames(vectors)
  if (is.null(terms)) {
    return(design_matrix(data, columns, ncol(vectors)))
  }
  frame <- stats::model.frame(stats::delete.response(terms),
                              formula_inputs(data, terms, levels),
                              na.action = stats::na.pass, xlev = levels)
  inputs <- or_null(stats::model.matrix(attr(frame, "terms"), frame))
  if (is.null(columns)) {
    # A lone column has no name, but neither can it be a dummy.
    check_not_categories(frame)
  } else if (!identical(make.names(colnames(inputs)), make.names(columns))) {
    inputs <- design_matrix(frame, columns)
  } else if (is.null(levels)) {
    or_null(design_matrix(frame, columns)) # To note its baselines.
  }
  inputs
}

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
