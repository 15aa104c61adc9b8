# Describes how to predict from each kind of model, by one method of adapt().

adapt <- function(model) {
  UseMethod("adapt")
}

#' @export
adapt.default <- function(model) {
  terms <- or_null(stats::terms(model))
  if (inherits(model, c("coxph", "survreg", "flexsurvreg")) ||
        (length(terms) == 3 && rlang::is_call(terms[[2]], "Surv"))) {
    abort_survival(c("formula", "model"))
  }
  new_adaptor(model, terms = terms, numeric = NA)
}

# The arguments are the adaptor, and each is evaluated only if it is used.
#   inputs     Turns a data frame into the data frame or matrix for `predict`.
#   predict    Takes some rows of that, their `offset`, and any `quantiles`.
#   offset     What model_offset() must compute, since predict() would not.
#   labels     Those that have a probability; NULL for a regression.
#   declared   The labels, with any that were dropped for lack of rows.
#   coded      Whether labels 0 and 1 stand in for names that were not kept.
#   quantiles  Whether the model can give any.
#   refine     Gives a better `outcome`, with the help of a data frame.
#   compare    As comparable_rows().
#   template   A data frame of no rows, with the predictors as in training.
#   weighted   Whether the model was given sampling or case weights.
new_adaptor <- function(model, package = NULL, terms = model[["terms"]],
                        levels = model[["xlevels"]],
                        inputs = \(data) formula_inputs(data, terms, levels),
                        predict = NULL, offset = NULL, labels = NULL,
                        declared = labels, numeric = is.null(declared),
                        coded = FALSE, quantiles = FALSE,
                        outcome = \() if (length(terms) == 3) terms[[2]],
                        env = attr(terms, ".Environment"), refine = NULL,
                        compare = \(data) rows_by_frame(model, data),
                        template = NULL, weighted = FALSE) {
  for (needed in package) {
    check_installed(needed, paste0("to use a <", class(model)[1], "> model"))
  }
  needs <- current_request()$prototype$needs
  if (!is.null(needs) && inherits(model, needs$class)) {
    list2env(needs$parts, environment())
  }
  force(labels)
  environment()
}

# The parts of an adaptor that come from a model's call or its training rows.
# A fit records them, so that it predicts as before once those are trimmed away.
model_needs <- function(model) {
  model <- innermost_model(model)
  it <- if (is.object(model) && !has_own_method(model)) or_null(adapt(model))
  if (!is.null(it$predict)) {
    list(class = class(it$model),
         parts = mget(c("labels", "declared", "offset", "template"), it))
  }
}

# Fits and wrappers of models hold theirs as `model`.
wraps_model <- function(x) {
  inherits(x, c("afcp_fit", "afcp_held_out", "afcp_scaled_model",
                "afcp_horizon_model"))
}

innermost_model <- function(x) {
  if (wraps_model(x)) innermost_model(x[["model"]]) else x
}

has_own_method <- function(model) {
  methods <- lapply(class(model), utils::getS3method, f = "model_predictions",
                    optional = TRUE)
  any(lengths(methods) > 0)
}

# What a model records about its outcome.
model_info <- function(model) {
  UseMethod("model_info")
}

# `outcome` is a symbol or a call, to be evaluated in the data and then `env`.
# `numeric` is TRUE for a regression and FALSE for a classifier.
new_model_info <- function(outcome = NULL, labels = NULL, numeric = NA,
                           env = NULL, has_weights = FALSE, ...) {
  labels <- if (!is.null(labels)) value_text(labels, "The model's outcome")
  list(outcome = outcome, labels = labels, numeric = numeric, env = env,
       has_weights = has_weights, ...)
}

#' @export
model_info.default <- function(model) {
  if (!is.object(model) || is_predictions(model)) {
    return(new_model_info())
  }
  with_model(model, {
    # A user's own method may predict with a model that its adaptor refuses.
    it <- if (has_own_method(model)) or_null(adapt(model)) else adapt(model)
    it <- it %||% new_adaptor(model, terms = or_null(stats::terms(model)),
                              numeric = NA)
    outcome <- it$outcome()
    new_model_info(outcome, it$declared, it$numeric, it$env, it$weighted,
                   refine = it$refine, levels = if (is.call(outcome)) {
                     lapply(training_columns(it$model, it$terms), levels)
                   })
  })
}

# The class that the outcome had in training, as model.frame() names it.
outcome_class <- function(terms) {
  unname(attr(terms, "dataClasses")[1]) %||% "other"
}

# The levels that the training factor had before the model dropped any.
declared_labels <- function(model, labels) {
  declared <- levels(outcome_in_data(model) %||% model[["model"]][[1]])
  if (!is.null(labels) && all(labels %in% declared)) declared else labels
}

# The data that the model kept, or else that its call names.
training_data <- function(model, terms = model$terms) {
  data <- model[["data"]]
  if (is.data.frame(data) || is.environment(data)) {
    return(data)
  }
  if (is.symbol(model$call$data)) eval(model$call$data, environment(terms))
}

outcome_in_data <- function(model) {
  or_null(eval(model$terms[[2]], training_data(model) %||% stop(),
               environment(model$terms)))
}

# The columns that the outcome was computed from. Their name may stand for
# other rows by now, so they must give any outcome that the model kept.
training_columns <- function(model, terms) {
  or_null({
    data <- as.data.frame(training_data(model, terms))
    kept <- model[["model"]]
    again <- \() eval(terms[[2]], data[row.names(kept), ], environment(terms))
    stopifnot(!is.data.frame(kept) || all(again() == kept[[1]]))
    data[intersect(all.vars(terms[[2]]), names(data))]
  })
}

# A damaged model, or a failure in its own package, gives a classed error.
with_model <- function(model, expr) {
  with_context(
    expr,
    c("Can't use the {.cls {class(model)[1]}} model.",
      i = "If its own {.fn predict} works on these rows, pass a
           {.code function(new_data)} that calls it."),
    "model_predict"
  )
}

abort_refit <- function(problem, setting, class = "model") {
  abort_afcp(c(problem, i = "Fit it again with {.code {setting}}."), class)
}

abort_no_probabilities <- function(setting) {
  abort_refit("The model gives labels, but not their probabilities.", setting,
              "model_probabilities")
}

abort_model_task <- function(task) {
  abort_afcp(
    c("The model must predict one label or one number, but is for {task}.",
      i = "To use it another way, pass a {.code function(new_data)} that
           returns the predictions."),
    "model_task"
  )
}

# A bullet for the errors about survival models and their outcomes.
horizon_hint <- paste(
  "For the chance of an event by a given time, pass",
  "{.code at_horizon(model, time)} as the model."
)

abort_survival <- function(class = NULL) {
  abort_afcp(
    c("The model predicts survival times, which are not known for censored
       rows.",
      i = horizon_hint),
    c(class, "model_task")
  )
}

abort_untrained <- function(remedy) {
  abort_afcp(
    c("The model has not been trained.",
      i = "Call {.code {remedy}} first, on other rows than the calibration
           rows."),
    "model_untrained"
  )
}
