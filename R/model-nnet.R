# Predicts from nnet's networks and its multinom().

#' @export
adapt.nnet <- function(model) {
  is_multinom <- inherits(model, "multinom")
  labels <- nnet_labels(model)
  if (is.null(labels) && model$n[3] > 1) {
    abort_model_task("several outputs that are not a softmax")
  }
  new_adaptor(
    model, "nnet", labels = labels,
    declared = declared_labels(model, model[["lev"]] %||% labels),
    # A matrix of counts or indicators is not a column of labels.
    outcome = function() {
      if (!startsWith(outcome_class(model$terms), "nmatrix")) model$terms[[2]]
    },
    offset = if (is_multinom) offsets_of(model$terms),
    inputs = function(data) {
      if (is.null(model$terms)) {
        return(matrix_column(data, model$n[1]))
      }
      formula_inputs(data, model$terms, model$xlevels)
    },
    predict = function(rows, offset, ...) {
      # multinom() takes offsets as further inputs, which its predict() forgets.
      if (is_multinom) {
        rows <- cbind(formula_matrix(rows, model$terms, model$xlevels,
                                     model$contrasts), offset)
        class(model) <- "nnet"
      }
      stats::predict(model, rows, type = "raw")
    },
    compare = function(data) {
      outcome <- model$fitted.values + model$residuals
      if (!is.null(labels)) {
        outcome <- shape_predictions(outcome, nrow(outcome), length(labels))
        outcome <- labels[max.col(outcome, "first")]
      }
      rows_by_fit(model, data, model$fitted.values, outcome)
    }
  )
}

# The labels that have an output, or NULL for a regression.
nnet_labels <- function(model) {
  outputs <- model$n[3]
  if (outputs > 1 && model$softmax) {
    # butcher() removes the fitted values.
    Find(\(labels) length(labels) == outputs, list(
      colnames(model$fitted.values), model[["lab"]], model[["lev"]],
      as.character(seq_len(outputs))
    ))
  } else if (outputs == 1 && !is.null(model[["lev"]])) {
    model[["lev"]]
  } else if (outputs == 1 && outcome_class(model$terms) == "logical") {
    if (model$nsunits == model$nunits) c("FALSE", "TRUE")
  } else if (outputs == 1 && model$entropy) {
    c("0", "1")
  }
}
