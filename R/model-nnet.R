#' @export
model_predictions.multinom <- function(model, new_data, ...) {
  with_model(model, package = "nnet", {
    refuse_quantiles(...)
    predict <- function(rows) stats::predict(model, rows, type = "probs")
    predict_by_formula(model, new_data, predict, nnet_labels(model))
  })
}

#' @export
model_predictions.nnet <- function(model, new_data, ...) {
  with_model(model, package = "nnet", {
    refuse_quantiles(...)
    labels <- nnet_labels(model)
    if (is.null(labels) && model$n[3] > 1) {
      abort_model_task("several outputs that are not a softmax")
    }
    predict <- function(rows) stats::predict(model, rows, type = "raw")
    if (inherits(model, "nnet.formula")) {
      predict_by_formula(model, new_data, predict, labels)
    } else {
      predict_rows(matrix_column(new_data, model$n[1]), predict, labels)
    }
  })
}

#' @export
model_info.nnet <- function(model) {
  with_model(model, {
    labels <- declared_labels(model, model[["lev"]] %||% nnet_labels(model))
    info <- formula_info(model$terms, labels)
    # A matrix of counts or indicators is not a column of labels.
    if (startsWith(outcome_class(model$terms), "nmatrix")) {
      info["outcome"] <- list(NULL)
    }
    info
  })
}

#' @export
comparable_rows.nnet <- function(model, data) {
  outcome <- model$fitted.values + model$residuals
  labels <- nnet_labels(model)
  if (!is.null(labels)) {
    indicators <- shape_predictions(outcome, nrow(outcome), labels)
    outcome <- labels[max.col(indicators, "first")]
  }
  rows_by_fit(model, data, model$fitted.values, outcome)
}

# The labels that have an output, or NULL for a regression.
nnet_labels <- function(model) {
  outputs <- model$n[3]
  if (outputs > 1 && model$softmax) {
    colnames(model$fitted.values) %||% as.character(seq_len(outputs))
  } else if (outputs == 1 && !is.null(model[["lev"]])) {
    model[["lev"]]
  } else if (outputs == 1 && outcome_class(model$terms) == "logical") {
    if (model$nsunits == model$nunits) c("FALSE", "TRUE")
  } else if (outputs == 1 && model$entropy) {
    c("0", "1")
  }
}
