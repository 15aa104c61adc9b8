# What a model records about its outcome.
model_info <- function(model) {
  UseMethod("model_info")
}

# `outcome` is a symbol or a call, to be evaluated in the data and then `env`.
# `labels` include those that the model dropped for lack of rows. `numeric` is
# TRUE for a regression and FALSE for a classifier.
new_model_info <- function(outcome = NULL, labels = NULL, numeric = NA,
                           env = NULL, ...) {
  list(
    outcome = outcome,
    labels = if (!is.null(labels)) value_text(labels, "The model's outcome"),
    numeric = numeric,
    env = env,
    ...
  )
}

#' @export
model_info.default <- function(model) {
  if (!is.object(model) || is.data.frame(model)) {
    return(new_model_info())
  }
  formula_info(tryCatch(stats::terms(model), error = function(cause) NULL),
               numeric = NA)
}

formula_info <- function(formula, labels = NULL, numeric = is.null(labels)) {
  if (!rlang::is_formula(formula, lhs = TRUE)) {
    return(new_model_info(labels = labels, numeric = numeric))
  }
  new_model_info(formula[[2]], labels, numeric, environment(formula))
}

# The class that the outcome had in training, as model.frame() names it.
outcome_class <- function(terms) {
  unname(attr(terms, "dataClasses")[1]) %||% "other"
}

# The levels that the training factor had before the model dropped any.
declared_labels <- function(model, labels) {
  if (is.null(labels)) {
    return(NULL)
  }
  declared <- levels(outcome_in_data(model) %||% model[["model"]][[1]])
  if (all(labels %in% declared)) declared else labels
}

# The outcome in the data that the model kept, or else that its call names.
outcome_in_data <- function(model) {
  env <- environment(model$terms)
  data <- model[["data"]]
  if (!is.list(data) && !is.environment(data)) {
    name <- model$call$data
    data <- if (is.symbol(name) && !is.null(env)) get0(as.character(name), env)
  }
  if (!is.null(data)) {
    tryCatch(eval(model$terms[[2]], data, env), error = function(cause) NULL)
  }
}

# Wraps the body of a method, so that a damaged model, or a failure in its own
# package, gives a classed error.
with_model <- function(model, expr, package = NULL) {
  kind <- class(model)[1]
  for (needed in package) {
    check_installed(needed, paste0("to use a <", kind, "> model"))
  }
  with_context(expr, "Can't use the {.cls {kind}} model.", "model_predict")
}

abort_no_probabilities <- function(setting) {
  abort_afcp(
    c("The model gives labels, but not their probabilities.",
      i = "Fit it again with {.code {setting}}."),
    "model_probabilities"
  )
}

abort_model_task <- function(task) {
  abort_afcp(
    c("The model must predict one label or one number, but is for {task}.",
      i = "To use it another way, pass a {.code function(new_data)} that
           returns the predictions."),
    "model_task"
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
