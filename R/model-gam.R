#' @export
model_predictions.gam <- function(model, new_data, ...) {
  with_model(model, package = "mgcv", {
    refuse_quantiles(...)
    # `terms` and `xlevels` leave out some of what only the smooths use.
    predict_by_formula(model, new_data, response_predictor(model),
                       gam_labels(model), model$pred.formula,
                       lapply(model$var.summary, levels))
  })
}

#' @export
model_info.gam <- function(model) {
  with_model(model, {
    if (is_binomial(model)) {
      model_info.lm(model)
    } else {
      formula_info(model$terms, gam_labels(model))
    }
  })
}

# mgcv's families for several labels take them as consecutive whole numbers.
gam_labels <- function(model) {
  family <- model$family
  if (family$family == "multinom") {
    as.character(0:family$nlp)
  } else if (startsWith(family$family, "Ordered Categorical")) {
    as.character(seq_len(family$n.theta + 2))
  } else {
    binomial_labels(model)
  }
}

#' @export
model_predictions.Gam <- function(model, new_data, ...) {
  with_model(model, package = "gam", {
    model_predictions.lm(with_gam_smoothers(model), new_data, ...)
  })
}

#' @export
comparable_rows.Gam <- function(model, data) {
  rows_by_frame(model$model, with_gam_smoothers(model)$terms, data)
}

# The formula calls these, but its package may be unattached or masked by mgcv.
with_gam_smoothers <- function(model) {
  environment(model$terms) <- list2env(
    list(s = gam::s, lo = gam::lo, random = gam::random),
    parent = environment(model$terms)
  )
  model
}
