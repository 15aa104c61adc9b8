# Predicts from a model of caret's train().

#' @export
adapt.train <- function(model) {
  labels <- caret_labels(model)
  recipe <- model[["recipe"]]
  it <- new_adaptor(
    model, "caret", labels = labels, template = caret_template(model),
    quantiles = is_quantile_forest(model$finalModel),
    outcome = \() model$terms[[2]] %||% recipe_outcome(recipe),
    refine = if (!is.null(recipe)) \(data) baked_outcome(recipe, data),
    inputs = \(data) caret_inputs(model, data, it$template),
    predict = function(rows, quantiles, ...) {
      if (!is.null(quantiles)) {
        return(caret_quantiles(model, rows, quantiles))
      }
      (if (is.null(labels)) caret_predict else caret_probabilities)(model, rows)
    },
    compare = function(data) {
      given <- plain_frame(data)
      if (!is.null(model$terms)) {
        given$.outcome <- given[[all.vars(model$terms)[1]]]
      }
      shared <- intersect(names(model$trainingData), names(given))
      new_comparison(model$trainingData[shared], given[shared], data)
    }
  )
  it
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

caret_inputs <- function(model, new_data, template) {
  if (inherits(model, "train.formula")) {
    return(formula_inputs(new_data, model$terms, model$xlevels))
  }
  if (inherits(model, "train.recipe")) {
    roles <- model$recipe$var_info
    names <- unique(roles$variable[!roles$role %in% "outcome"])
    check_predictors(names, new_data)
    return(plain_frame(new_data)[names])
  }
  if (is.null(template)) {
    return(select_predictors(new_data, model$finalModel$xNames))
  }
  columns_like(new_data, template)
}

# The predictors of train(x, y). butcher() leaves one column in their place.
caret_template <- function(model) {
  rows <- model$trainingData
  template <- if (".outcome" %in% colnames(rows)) rows else model$ptype
  if (inherits(model, c("train.formula", "train.recipe")) ||
        is.null(colnames(template))) {
    return(NULL)
  }
  template <- as.data.frame(template)
  template$.outcome <- NULL

  # Forests code text by its place among the values that they are given.
  if (is_forest(model$finalModel)) {
    is_text <- vapply(template, is.character, logical(1))
    template[is_text] <- lapply(template[is_text], as.ordered)
  }
  take_rows(template, 0)
}
