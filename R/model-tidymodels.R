# Predicts from the fits of parsnip, workflows and tune.

#' @export
adapt.model_fit <- function(model) {
  check_parsnip(model)
  preproc <- model$preproc
  names <- preproc$x_names %||% preproc$x_var
  # The user's formula, kept by parsnip or by the engine. NULL after fit_xy().
  terms <- preproc$terms %||%
    if (is.null(names)) or_null(stats::terms(model$fit))
  new_adaptor(
    model, "parsnip", terms, labels = model$lvl,
    quantiles = gives_quantiles(model),
    # The name drops any transformation, which only numbers are apt to have.
    outcome = function() {
      is_named <- !is.null(model$lvl) && length(preproc$y_var) == 1
      terms[[2]] %||% if (is_named) as.symbol(preproc$y_var)
    },
    inputs = function(data) {
      if (is.null(terms)) {
        return(select_predictors(data, names %||% names(data)))
      }
      formula_inputs(data, terms, preproc$xlevels %||%
                       or_null(adapt(model$fit)$levels))
    },
    predict = \(rows, quantiles, ...) tidy_predict(model, rows, quantiles),
    compare = \(data) comparable_rows(model$fit, data)
  )
}

#' @export
adapt.workflow <- function(model) {
  fit <- workflow_fit(model)
  mold <- workflows::extract_mold(model)
  blueprint <- mold$blueprint
  preprocessor <- workflows::extract_preprocessor(model)
  terms <- if (rlang::is_formula(preprocessor)) preprocessor
  outcome <- terms[[2]] %||% as.symbol(names(blueprint$ptypes$outcomes)[1])
  new_adaptor(
    model, "parsnip", terms, labels = fit$lvl, quantiles = gives_quantiles(fit),
    outcome = \() outcome, refine = \(x) workflow_outcome(model, outcome, x),
    weighted = !is.null(model$pre$actions$case_weights),
    inputs = function(data) {
      others <- unlist(lapply(blueprint$extra_role_ptypes, names))
      vctrs::vec_cbind(
        columns_like(data, blueprint$ptypes$predictors, allow_new = TRUE),
        plain_frame(data)[setdiff(intersect(others, names(data)),
                                  names(blueprint$ptypes$predictors))]
      )
    },
    predict = \(rows, quantiles, ...) tidy_predict(model, rows, quantiles, fit),
    compare = function(data) {
      given <- hardhat::forge(plain_frame(data), blueprint, outcomes = TRUE)
      columns <- \(parts) c(parts$outcomes, as.data.frame(parts$predictors))
      new_comparison(columns(mold), columns(given), data,
                     seq_len(nrow(mold$outcomes)))
    }
  )
}

#' @export
adapt.last_fit <- function(model) {
  adapt(model$.workflow[[1]] %||% abort_untrained("last_fit()"))
}

#' @export
adapt.model_spec <- function(model) {
  abort_untrained("fit()")
}

workflow_fit <- function(model) {
  check_installed("workflows", "to use a <workflow> model")
  check_parsnip(model$fit$fit %||% abort_untrained("fit()"))
}

check_parsnip <- function(fit) {
  mode <- fit$spec$mode
  if (mode == "censored regression") {
    abort_survival()
  }
  if (!mode %in% c("classification", "regression", "quantile regression")) {
    abort_model_task(mode)
  }
  if (inherits(fit$fit, "try-error")) {
    abort_untrained("fit()")
  }
  # parsnip would report the first label against the rest as two labels.
  if (inherits(fit$fit, "glm") && length(fit$lvl) > 2) {
    binomial_labels(fit$fit)
  }
  fit
}

gives_quantiles <- function(fit) {
  is_quantile_forest(fit$fit) || length(fit$spec$quantile_levels) > 1
}

# `fit` is the parsnip fit that `model` is or holds.
tidy_predict <- function(model, rows, quantiles, fit = model) {
  if (fit$spec$mode == "quantile regression") {
    values <- as.matrix(stats::predict(model, rows)$.pred_quantile)
    return(pick_quantiles(values, fit$spec$quantile_levels, quantiles))
  }
  # A forest's own adaptor knows its quantiles, and how it codes text.
  if (!is.null(quantiles) || is_forest(fit$fit)) {
    if (inherits(model, "workflow")) {
      blueprint <- workflows::extract_mold(model)$blueprint
      rows <- hardhat::forge(rows, blueprint)$predictors
    }
    inputs <- parsnip::prepare_data(fit, rows)
    inputs <- as.data.frame(if (isS4(inputs)) as.matrix(inputs) else inputs)
    values <- model_predictions(fit$fit, inputs, quantiles = quantiles)
    return(if (has_tailor(model)) tailored(values, model, rows) else values)
  }
  type <- if (is.null(fit$lvl)) "numeric" else "prob"
  values <- stats::predict(model, rows, type = type)
  stats::setNames(values, sub("^\\.pred_", "", names(values)))
}

# What a workflow's postprocessor makes of the `values` of the model inside it,
# which had the predictors `rows`. Each quantile passes as a prediction would.
tailored <- function(values, model, rows) {
  adjust <- function(...) {
    stats::predict(workflows::extract_postprocessor(model, estimated = TRUE),
                   vctrs::vec_cbind(tibble::tibble(...), rows))
  }
  labels <- workflow_fit(model)$lvl
  if (is.null(labels)) {
    ends <- lapply(as.data.frame(values), \(x) adjust(.pred = x)$.pred)
    return(cbind(Reduce(pmin, ends), if (length(ends) > 1) Reduce(pmax, ends)))
  }
  likeliest <- factor(colnames(values)[max.col(values, "first")], labels)
  names <- paste0(".pred_", colnames(values))
  given <- stats::setNames(as.data.frame(values), names)
  stats::setNames(adjust(.pred_class = likeliest, given)[names],
                  colnames(values))
}
