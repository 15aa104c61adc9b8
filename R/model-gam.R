#' @export
adapt.gam <- function(model) {
  family <- model$family
  if (family$family == "Cox PH") {
    abort_model_task("survival times")
  }
  # Only a single linear predictor with an ordinary link can take an offset.
  if (!is.null(model$call$offset) && !is.null(family$predict)) {
    abort_refit("mgcv can't predict with this family's {.arg offset} argument.",
                "offset() in the formula")
  }
  # `terms` and `xlevels` leave out some of what only the smooths use.
  linear_adaptor(model, "mgcv", labels = gam_labels(model), inputs = \(data) {
    levels <- lapply(model$var.summary, levels)
    rows <- formula_inputs(data, model$pred.formula, levels)
    if (length(rows) > 0) rows else data # mgcv needs some column.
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

# The formula calls these, but its package may be unattached or masked by mgcv.
#' @export
adapt.Gam <- function(model) {
  check_installed("gam", "to use a <Gam> model")
  environment(model$terms) <- list2env(
    list(s = gam::s, lo = gam::lo, random = gam::random),
    parent = environment(model$terms)
  )
  # This package's gam() can drop an `offset` argument before it fits.
  if (is.null(model[["offset"]])) {
    model$call$offset <- NULL
  }
  linear_adaptor(model, compare = function(data) {
    rows_by_frame(model, data, terms = model$terms)
  })
}
