#' @export
model_predictions.train <- function(model, new_data, ...) {
  with_model(model, package = "caret", {
    quantiles <- requested_quantiles(list(...),
                                     is_quantile_forest(model$finalModel))
    labels <- caret_labels(model)
    predict <- function(rows) caret_predict(model, rows)
    if (!is.null(quantiles)) {
      labels <- quantile_columns
      predict <- function(rows) caret_quantiles(model, rows, quantiles)
    } else if (!is.null(labels)) {
      predict <- function(rows) caret_probabilities(model, rows)
    }
    if (inherits(model, "train.formula")) {
      predict_by_formula(model, new_data, predict, labels)
    } else {
      predict_rows(caret_inputs(model, new_data), predict, labels)
    }
  })
}

#' @export
model_info.train <- function(model) {
  with_model(model, {
    info <- formula_info(model$terms, caret_labels(model))
    if (inherits(model, "train.recipe")) {
      info$outcome <- recipe_outcome(model$recipe, model$trainingData)
    }
    info
  })
}

#' @export
comparable_rows.train <- function(model, data) {
  training <- model$trainingData
  given <- plain_frame(data)
  if (!is.null(model$terms)) {
    given$.outcome <- given[[all.vars(model$terms)[1]]]
  }
  shared <- intersect(names(training), names(given))
  new_comparison(training[shared], given[shared], data)
}

caret_labels <- function(model) {
  if (model$modelType == "Classification") as.character(model$levels)
}

caret_predict <- function(model, rows, ...) {
  stats::predict(model, rows, na.action = stats::na.pass, ...)
}

# Some methods give probabilities whatever `classProbs` was, so ask first.
caret_probabilities <- function(model, rows) {
  if (is.null(model$modelInfo$prob)) {
    abort_afcp(
      c("caret's method {show_text(model$method)} gives no probabilities.",
        i = "Choose one that does: see {.fn caret::modelLookup}."),
      "model_probabilities"
    )
  }
  if (isTRUE(model$control$classProbs)) {
    return(caret_predict(model, rows, type = "prob"))
  }
  values <- tryCatch(caret_predict(model, rows, type = "prob"),
                     error = function(cause) NA)
  if (all(is.na(values))) {
    caret_predict(model, rows) # Any other fault should speak for itself.
    abort_no_probabilities("trainControl(classProbs = TRUE)")
  }
  values
}

# Swapping the last step keeps caret's own preparation of the predictors.
caret_quantiles <- function(model, rows, quantiles) {
  vapply(quantiles, function(quantile) {
    model$modelInfo$predict <- function(...) {
      stats::predict(model$finalModel, as.data.frame(list(...)$newdata),
                     type = "quantiles", quantiles = quantile)$predictions[, 1]
    }
    as.vector(caret_predict(model, rows))
  }, numeric(nrow(rows)))
}

caret_inputs <- function(model, new_data) {
  if (inherits(model, "train.recipe")) {
    roles <- model$recipe$var_info
    return(select_predictors(new_data,
                             roles$variable[!roles$role %in% "outcome"]))
  }
  template <- model$trainingData %||% model$ptype
  if (is.null(colnames(template))) {
    return(select_predictors(new_data, model$finalModel$xNames))
  }
  template <- as.data.frame(template)
  template$.outcome <- NULL

  # Forests code text by its place among the values that they are given.
  if (is_forest(model$finalModel)) {
    is_text <- vapply(template, is.character, logical(1))
    template[is_text] <- lapply(template[is_text], as.ordered)
  }
  columns_like(new_data, template)
}
