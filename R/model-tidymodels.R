#' @export
model_predictions.model_fit <- function(model, new_data, ...) {
  with_model(model, package = "parsnip", {
    check_parsnip(model)
    quantiles <- requested_quantiles(list(...), is_quantile_forest(model$fit))
    terms <- parsnip_terms(model)
    if (is.null(terms)) {
      predictors <- model$preproc$x_names %||% model$preproc$x_var %||%
        names(new_data)
      inputs <- select_predictors(new_data, predictors)
    } else {
      predictors <- formula_predictors(terms, new_data)
      inputs <- restore_levels(plain_frame(new_data), parsnip_levels(model),
                               attr(terms, "dataClasses"))
    }
    predict_framework_rows(
      inputs, function(rows) parsnip_predict(model, rows, quantiles),
      if (is.null(quantiles)) model$lvl else quantile_columns, predictors
    )
  })
}

#' @export
model_predictions.workflow <- function(model, new_data, ...) {
  with_model(model, package = c("workflows", "parsnip"), {
    fit <- workflow_fit(model)
    quantiles <- requested_quantiles(list(...), is_quantile_forest(fit$fit))
    blueprint <- workflows::extract_mold(model)$blueprint
    template <- blueprint$ptypes$predictors
    inputs <- plain_frame(new_data)
    inputs[names(template)] <- columns_like(inputs, template, allow_new = TRUE)

    has_postprocessor <- length(model$post$actions) > 0
    predict <- function(rows) {
      if (is_forest(fit$fit) && (!has_postprocessor || !is.null(quantiles))) {
        prepared <- hardhat::forge(rows, blueprint)$predictors
        parsnip_predict(fit, prepared, quantiles)
      } else {
        tidy_predict(model, rows, fit$lvl)
      }
    }
    predict_framework_rows(
      inputs, predict, if (is.null(quantiles)) fit$lvl else quantile_columns,
      names(template)
    )
  })
}

#' @export
model_predictions.model_spec <- function(model, new_data, ...) {
  abort_untrained("fit()")
}

#' @export
model_info.model_spec <- function(model) {
  abort_untrained("fit()")
}

#' @export
model_info.model_fit <- function(model) {
  with_model(model, package = "parsnip", {
    check_parsnip(model)
    info <- formula_info(parsnip_terms(model), model$lvl)
    # This name drops any transformation, which only numbers are apt to have.
    name <- model$preproc$y_var
    if (is.null(info$outcome) && !info$numeric && length(name) == 1) {
      info$outcome <- as.symbol(name)
    }
    info
  })
}

#' @export
model_info.workflow <- function(model) {
  with_model(model, package = c("workflows", "parsnip"), {
    labels <- workflow_fit(model)$lvl
    preprocessor <- workflows::extract_preprocessor(model)
    mold <- workflows::extract_mold(model)
    info <- formula_info(preprocessor, labels)
    if (inherits(preprocessor, "recipe")) {
      info$outcome <- recipe_outcome(mold$blueprint$recipe,
                                     preprocessor$template, mold$outcomes)
    } else if (is.null(info$outcome)) {
      info$outcome <- as.symbol(names(mold$outcomes)[1])
    }
    info
  })
}

#' @export
comparable_rows.model_fit <- function(model, data) {
  comparable_rows(model$fit, data)
}

#' @export
comparable_rows.workflow <- function(model, data) {
  mold <- workflows::extract_mold(model)
  given <- hardhat::forge(plain_frame(data), mold$blueprint, outcomes = TRUE)
  columns <- function(parts) {
    c(parts$outcomes, as.data.frame(parts$predictors))
  }
  new_comparison(columns(mold), columns(given), data,
                 seq_len(nrow(mold$outcomes)))
}

workflow_fit <- function(model) {
  if (!workflows::is_trained_workflow(model)) {
    abort_untrained("fit()")
  }
  fit <- workflows::extract_fit_parsnip(model)
  check_parsnip(fit)
  fit
}

check_parsnip <- function(model) {
  if (!model$spec$mode %in% c("classification", "regression")) {
    abort_model_task(model$spec$mode)
  }
  if (inherits(model$fit, "try-error")) {
    abort_untrained("fit()")
  }
  # parsnip would report the first label against the rest as two labels.
  if (inherits(model$fit, "glm")) {
    binomial_labels(model$fit)
  }
}

is_forest <- function(model) {
  inherits(model, c("ranger", "randomForest"))
}

# The user's formula, kept by parsnip or by the engine. NULL after fit_xy().
parsnip_terms <- function(model) {
  if (!is.null(model$preproc$terms)) {
    return(model$preproc$terms)
  }
  if (is.null(model$preproc$x_var) && is.null(model$preproc$x_names)) {
    tryCatch(stats::terms(model$fit), error = function(cause) NULL)
  }
}

parsnip_levels <- function(model) {
  model$preproc$xlevels %||% attr(model$fit, "xlevels") %||%
    if (is.list(model$fit)) model$fit[["xlevels"]]
}

# Forests go through their own methods, which guard the coding of categories.
parsnip_predict <- function(model, rows, quantiles) {
  if (!is_forest(model$fit)) {
    return(tidy_predict(model, rows, model$lvl))
  }
  prepared <- as.data.frame(parsnip::prepare_data(model, rows))
  model_predictions(model$fit, prepared, quantiles = quantiles)
}

tidy_predict <- function(model, rows, labels) {
  type <- if (is.null(labels)) "numeric" else "prob"
  values <- stats::predict(model, rows, type = type)
  stats::setNames(values, sub("^\\.pred_", "", names(values)))
}

# The outcome of a trained `recipe`. If a step changed it, the model predicts
# something that the calibration data does not hold.
recipe_outcome <- function(recipe, before, after = recipe$template) {
  check_installed("recipes", "to use a recipe")
  name <- recipe$var_info$variable[recipe$var_info$role %in% "outcome"][1]
  is_selected <- vapply(recipe$steps, function(step) {
    name %in% recipes::tidy(step)[["terms"]]
  }, logical(1))
  values <- after[[name]]
  if (any(is_selected) && is.numeric(values) && is.numeric(before[[name]]) &&
        !all(values %in% before[[name]])) {
    abort_afcp(
      c("The recipe transforms the outcome {show_text(name)}, so the model
         predicts on another scale than the data's.",
        i = "Transform the outcome in the data instead, before the recipe."),
      "model_outcome"
    )
  }
  as.symbol(name)
}
