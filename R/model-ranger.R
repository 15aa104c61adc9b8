# Predicts from ranger's forests.

#' @export
adapt.ranger <- function(model) {
  if (model$treetype == "Classification") {
    abort_no_probabilities("probability = TRUE")
  }
  if (model$treetype == "Survival") {
    abort_survival()
  }
  check_forest_kept(model, "write.forest = TRUE")
  forest <- model$forest
  labels <- if (model$treetype != "Regression") ranger_labels(model)
  new_adaptor(
    model, "ranger", labels = labels, declared = forest$levels %||% labels,
    outcome = \() ranger_outcome(model), quantiles = is_quantile_forest(model),
    inputs = \(data) ranger_inputs(forest, data),
    predict = function(rows, quantiles, ...) {
      ask <- function(...) {
        stats::predict(model, rows, verbose = FALSE, ...)$predictions
      }
      if (!is.null(quantiles)) {
        ask(type = "quantiles", quantiles = quantiles)
      } else if (!is.null(labels) && is.null(forest$levels)) {
        # Without a factor, columns come in order of first appearance.
        unname(ask()[, order(forest$class.values), drop = FALSE])
      } else {
        ask()
      }
    },
    compare = function(data) {
      seen <- or_null(ranger_training(model, ranger_outcome(model)))
      columns <- function(rows) {
        c(list(given_outcome(model, rows)),
          select_predictors(rows, forest$independent.variable.names))
      }
      if (!is.null(seen)) {
        new_comparison(columns(seen), columns(data), data, row.names(seen))
      }
    }
  )
}

# A forest keeps no rows, but its call names them. The name may stand for other
# rows by now: the right rows and `outcome` give its out-of-bag error.
ranger_training <- function(model, outcome) {
  rows <- look_up_data(match.call(ranger::ranger, model$call)$data)
  outcome <- given_outcome(model, rows, list(outcome = outcome))
  errors <- if (model$treetype == "Regression") {
    outcome - model$predictions
  } else {
    labels <- colnames(model$predictions) %||% model$forest$class.values
    places <- match(value_text(outcome), value_text(labels))
    1 - model$predictions[cbind(seq_along(places), places)]
  }
  stopifnot(nrow(rows) == model$num.samples,
            all.equal(mean(errors^2, na.rm = TRUE), model$prediction.error))
  rows
}

check_forest_kept <- function(model, setting) {
  model[["forest"]] %||%
    abort_refit("The forest did not keep its trees, so it can't predict.",
                setting)
}

is_forest <- function(model) inherits(model, c("ranger", "randomForest"))

is_quantile_forest <- function(model) {
  inherits(model, "ranger") && !is.null(model$random.node.values)
}

ranger_labels <- function(model) {
  values <- sort(model$forest$class.values)
  if (!is.null(model$forest$levels)) {
    model$forest$levels[values]
  } else if (setequal(colnames(model$predictions), c("FALSE", "TRUE"))) {
    c("FALSE", "TRUE")
  } else {
    value_text(values)
  }
}

# Only the call shows a transformed outcome, such as log(y); the recorded name
# would be `y`. So that name is trusted for numbers only if no formula was used.
ranger_outcome <- function(model) {
  arguments <- as.list(model$call)[-1]
  unnamed <- arguments[rlang::names2(arguments) == ""]
  formula <- Find(Negate(is.null), c(arguments["formula"], unnamed))
  formula <- if (rlang::is_string(formula)) str2lang(formula) else formula
  if (rlang::is_call(formula, "~", n = 2)) {
    return(formula[[2]])
  }
  name <- model[["dependent.variable.name"]] %||%
    arguments[["dependent.variable.name"]]
  is_plain <- model$treetype != "Regression" ||
    "dependent.variable.name" %in% names(arguments)
  or_null({
    outcome <- stats::as.formula(look_up_data(formula))[[2]]
    ranger_training(model, outcome)
    outcome
  }) %||% if (rlang::is_string(name) && is_plain) as.symbol(name)
}

ranger_inputs <- function(forest, new_data) {
  inputs <- select_predictors(new_data, forest$independent.variable.names)
  levels <- forest$covariate.levels
  if (!is.null(levels)) {
    check_not_categories(inputs[vapply(levels, is.null, logical(1))])
    names(levels) <- names(inputs)
    inputs <- restore_levels(inputs, levels, allow_new = TRUE)
  } else if (any(vapply(inputs, is.factor, NA))) {
    # A split beyond a factor's last code shows that levels were dropped.
    is_split <- unlist(lapply(forest$child.nodeIDs, `[[`, 1)) > 0
    variable <- unlist(forest$split.varIDs)[is_split] + 1
    value <- unlist(forest$split.values)[is_split]
    for (i in which(vapply(inputs, is.factor, NA) & forest$is.ordered)) {
      if (any(value[variable == i] > nlevels(inputs[[i]]))) {
        abort_unrecorded_levels(names(inputs)[i])
      }
    }
  }
  refuse_text(inputs)
}
