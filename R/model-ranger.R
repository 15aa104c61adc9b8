#' @export
model_predictions.ranger <- function(model, new_data, ...) {
  with_model(model, package = "ranger", {
    check_ranger(model)
    quantiles <- requested_quantiles(list(...), is_quantile_forest(model))
    inputs <- ranger_inputs(model$forest, new_data)
    predict <- function(rows, ...) {
      stats::predict(model, rows, verbose = FALSE, ...)$predictions
    }
    if (!is.null(quantiles)) {
      predict_rows(inputs, function(rows) {
        predict(rows, type = "quantiles", quantiles = quantiles)
      }, quantile_columns)
    } else if (model$treetype == "Regression") {
      predict_rows(inputs, predict)
    } else {
      labels <- ranger_labels(model)
      predict_rows(inputs, function(rows) {
        values <- predict(rows)
        # Without a factor, columns come in order of first appearance.
        if (is.null(model$forest$levels)) {
          values <- unname(values[, order(model$forest$class.values),
                                  drop = FALSE])
        }
        values
      }, labels)
    }
  })
}

#' @export
model_info.ranger <- function(model) {
  with_model(model, {
    check_ranger(model)
    numeric <- model$treetype == "Regression"
    labels <- if (!numeric) model$forest$levels %||% ranger_labels(model)
    new_model_info(ranger_outcome(model), labels, numeric)
  })
}

# A forest keeps no rows, but its call names them.
#' @export
comparable_rows.ranger <- function(model, data) {
  training <- look_up_data(match.call(ranger::ranger, model$call)$data)
  if (is.data.frame(training) && is_ranger_training(model, training)) {
    columns <- function(rows) {
      c(list(given_outcome(model, rows)),
        select_predictors(rows, model$forest$independent.variable.names))
    }
    new_comparison(columns(training), columns(data), data, row.names(training))
  }
}

# The name may stand for other rows by now. The right ones give the out-of-bag
# error that the forest recorded.
is_ranger_training <- function(model, rows) {
  if (nrow(rows) != model$num.samples) {
    return(FALSE)
  }
  outcome <- given_outcome(model, rows)
  errors <- if (model$treetype == "Regression") {
    outcome - model$predictions
  } else {
    labels <- colnames(model$predictions) %||% model$forest$class.values
    places <- match(value_text(outcome), value_text(labels))
    1 - model$predictions[cbind(seq_along(places), places)]
  }
  isTRUE(all.equal(mean(errors^2, na.rm = TRUE), model$prediction.error))
}

check_ranger <- function(model) {
  if (model$treetype == "Classification") {
    abort_no_probabilities("probability = TRUE")
  }
  if (model$treetype == "Survival") {
    abort_model_task("survival times")
  }
  check_forest_kept(model, "write.forest = TRUE")
}

check_forest_kept <- function(model, setting) {
  if (is.null(model[["forest"]])) {
    abort_afcp(
      c("The forest did not keep its trees, so it can't predict.",
        i = "Fit it again with {.code {setting}}."),
      "model"
    )
  }
}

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
  formula <- c(arguments["formula"], unnamed, list(NULL))
  formula <- Find(Negate(is.null), formula)
  if (rlang::is_string(formula)) {
    formula <- str2lang(formula)
  }
  if (rlang::is_call(formula, "~", n = 2)) {
    return(formula[[2]])
  }
  name <- model[["dependent.variable.name"]] %||%
    arguments[["dependent.variable.name"]]
  is_plain <- model$treetype != "Regression" ||
    "dependent.variable.name" %in% names(arguments)
  if (rlang::is_string(name) && is_plain) as.symbol(name)
}

ranger_inputs <- function(forest, new_data) {
  inputs <- select_predictors(new_data, forest$independent.variable.names)
  levels <- forest$covariate.levels
  if (is.null(levels)) {
    check_enough_levels(forest, inputs)
  } else {
    check_not_categories(inputs[vapply(levels, is.null, logical(1))])
    names(levels) <- names(inputs)
    inputs <- restore_levels(inputs, levels, allow_new = TRUE)
  }
  refuse_text(inputs)
  inputs
}

# A split beyond a factor's last code shows that levels were dropped from it.
check_enough_levels <- function(forest, inputs) {
  factors <- which(vapply(inputs, is.factor, logical(1)) & forest$is.ordered)
  if (length(factors) == 0) {
    return(invisible())
  }
  is_split <- unlist(lapply(forest$child.nodeIDs, `[[`, 1)) > 0
  variable <- unlist(forest$split.varIDs)[is_split] + 1
  value <- unlist(forest$split.values)[is_split]
  for (i in factors) {
    if (any(value[variable == i] > nlevels(inputs[[i]]))) {
      abort_unrecorded_levels(names(inputs)[i])
    }
  }
}
