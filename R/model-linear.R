#' @export
model_predictions.lm <- function(model, new_data, ...) {
  with_model(model, {
    refuse_quantiles(...)
    if (inherits(model, "mlm")) {
      abort_model_task("several outcomes at once")
    }
    if (outcome_class(model$terms) %in% c("factor", "ordered") &&
          !is_binomial(model)) {
      abort_no_probabilities("glm(family = binomial)")
    }
    predict_by_formula(model, new_data, response_predictor(model),
                       binomial_labels(model))
  })
}

#' @export
model_info.lm <- function(model) {
  with_model(model, {
    info <- formula_info(model$terms,
                         declared_labels(model, binomial_labels(model)))
    if (is_binomial(model) && outcome_class(model$terms) == "nmatrix.2") {
      info$outcome <- share_of_successes(info$outcome)
    }
    info
  })
}

#' @export
comparable_rows.lm <- function(model, data) {
  if (is.data.frame(model[["model"]])) {
    return(NextMethod())
  }
  outcome <- model[["y"]] %||% (model$fitted.values + model$residuals)
  labels <- binomial_labels(model)
  rows_by_fit(model, data, model$fitted.values,
              if (is.null(labels)) outcome else labels[outcome + 1])
}

response_predictor <- function(model) {
  function(rows) stats::predict(model, rows, type = "response")
}

is_binomial <- function(model) {
  family <- model[["family"]]
  is.list(family) && family$family %in% c("binomial", "quasibinomial")
}

# The failure and the success of a binomial model, or NULL for a regression.
binomial_labels <- function(model) {
  kind <- outcome_class(model$terms)
  if (!is_binomial(model) || kind == "nmatrix.2") {
    return(NULL)
  }
  if (kind == "logical") {
    return(c("FALSE", "TRUE"))
  }
  outcome <- training_outcome(model)
  if (kind == "numeric") {
    return(if (all(outcome %in% 0:1)) c("0", "1"))
  }
  labels <- levels(droplevels(as.factor(outcome)))
  if (length(labels) != 2) {
    abort_afcp(
      c("A binomial model needs two labels, but its outcome had
         {length(labels)}: {show_text(labels)}.",
        i = "It only tells the first label from the rest. For several labels,
             use a model such as {.fn nnet::multinom}."),
      "model_task"
    )
  }
  labels
}

training_outcome <- function(model) {
  if (is.data.frame(model[["model"]])) {
    return(model[["model"]][[1]])
  }
  if (outcome_class(model$terms) == "numeric" && !is.null(model[["y"]])) {
    return(model[["y"]])
  }
  outcome <- outcome_in_data(model)
  if (is.null(outcome)) {
    abort_afcp(
      c("The model does not record its labels.",
        i = "Fit it again with {.code model = TRUE}."),
      "model"
    )
  }
  row_names <- rownames(model[["data"]]) %||% seq_along(outcome)
  outcome[row_names %in% names(model$fitted.values)]
}

share_of_successes <- function(counts) {
  if (rlang::is_call(counts, "cbind", n = 2)) {
    bquote(.(counts[[2]]) / (.(counts[[2]]) + .(counts[[3]])))
  } else {
    bquote(.(counts)[, 1] / rowSums(.(counts)))
  }
}
