#' @export
model_predictions.svm <- function(model, new_data, ...) {
  with_model(model, package = "e1071", {
    refuse_quantiles(...)
    task <- svm_task(model)
    if (task == "outliers") {
      abort_model_task("outliers")
    }
    inputs <- svm_inputs(model, new_data)
    if (task == "numbers") {
      predict_rows(inputs, function(rows) svm_predict(model, rows))
    } else {
      if (!model$compprob) {
        abort_no_probabilities("probability = TRUE")
      }
      predict_rows(inputs, function(rows) {
        attr(svm_predict(model, rows, probability = TRUE), "probabilities")
      }, model$levels[sort(model$labels)])
    }
  })
}

#' @export
model_info.svm <- function(model) {
  with_model(model, {
    switch(svm_task(model),
      labels = formula_info(model$terms, model$levels),
      numbers = formula_info(model$terms),
      outliers = new_model_info()
    )
  })
}

#' @export
comparable_rows.svm <- function(model, data) {
  if (svm_task(model) == "numbers") {
    outcome <- model$fitted + model$residuals
    return(rows_by_fit(model, data, model$fitted, outcome))
  }
  given <- svm_predict(model, svm_inputs(model, data), decision.values = TRUE,
                       na.action = stats::na.exclude)
  new_comparison(list(model$decision.values),
                 list(attr(given, "decision.values")), data,
                 names(model$fitted))
}

svm_task <- function(model) {
  c("labels", "labels", "outliers", "numbers", "numbers")[[model$type + 1]]
}

# Bypasses the formula, which would make dummies from the new rows' own levels.
svm_predict <- function(model, inputs, ...) {
  class(model) <- "svm"
  stats::predict(model, inputs, ...)
}

svm_inputs <- function(model, new_data) {
  columns <- colnames(model$SV)
  if (is.null(model$terms)) {
    return(design_matrix(new_data, columns, ncol(model$SV)))
  }
  formula_predictors(model$terms, new_data)
  terms <- stats::delete.response(model$terms)
  data <- restore_levels(plain_frame(new_data), model$xlevels,
                         attr(model$terms, "dataClasses"))
  frame <- stats::model.frame(terms, data, na.action = stats::na.pass,
                              xlev = model$xlevels)

  # Old versions keep no levels: only the columns' names can vouch for them.
  # A lone column has no name, but neither can it be a dummy.
  inputs <- tryCatch(stats::model.matrix(terms, frame),
                     error = function(cause) NULL)
  if (is.null(columns)) {
    check_not_categories(frame)
    inputs
  } else if (identical(make.names(colnames(inputs)), make.names(columns))) {
    if (is.null(model$xlevels)) {
      note_frame_baselines(frame, make.names(columns))
    }
    inputs
  } else {
    design_matrix(frame, columns)
  }
}

# Later rows may lack some levels, and so go through design_matrix().
note_frame_baselines <- function(frame, columns) {
  for (name in unique(category_prefixes(frame, make.names))) {
    levels <- column_levels(frame, name)
    bare <- levels[is.na(match_dummies(name, levels, columns, make.names))]
    if (length(bare) < 2) {
      note_baseline(name, bare, intersect(bare, predictor_text(frame, name)))
    }
  }
}
