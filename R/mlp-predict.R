# Predicts from the built-in neural network.

#' Predict from a neural network
#'
#' Gives label probabilities, or the likeliest label, from a network made by
#' [fit_mlp()]. A row's prediction does not depend on the other rows.
#'
#' Levels are matched by their text, so a column may be a factor in training and
#' text here. A row with a missing input is predicted as `NA`. An infinite
#' input is an error of class `afcp_error_infinite_values`, and a network with
#' missing or malformed parts is one of class `afcp_error_damaged_fit`.
#'
#' Levels that no training row had draw one warning, of class
#' `afcp_warning_unseen_level`, and enter as the average of the training rows.
#' With `encoding = "integer"`, an unused level of the training factor keeps its
#' own code instead.
#'
#' @param object A network of class `afcp_mlp`.
#' @param new_data A data frame with the network's input columns.
#' @param ... Must be empty.
#' @param type A string: `"prob"` or `"class"`.
#' @param newdata A data frame: another name for `new_data`. Give only one.
#' @return For `"prob"`, a numeric matrix with a row for each row of `new_data`
#'   and a column named for each label. For `"class"`, a factor.
#' @examples
#' set.seed(1)
#' model <- fit_mlp(Species ~ ., iris)
#' predict(model, iris[c(1, 51, 101), ])
#' predict(model, iris[c(1, 51, 101), ], type = "class")
#' @export
predict.afcp_mlp <- function(object, new_data, ..., type = "prob", newdata) {
  check_no_dots(...)
  check_choice(type, c("prob", "class"))
  new_data <- pick_new_data(new_data, newdata)
  probabilities <- mlp_probabilities(object, new_data)
  if (type == "prob") {
    return(probabilities)
  }
  likeliest <- max.col(probabilities, ties.method = "first")
  factor(object$labels[likeliest], levels = object$labels)
}

#' @export
model_predictions.afcp_mlp <- function(model, new_data, ...) { # nolint
  refuse_quantiles(...)
  check_no_dots(...)
  mlp_probabilities(model, new_data)
}

#' @export
model_info.afcp_mlp <- function(model) { # nolint
  check_mlp(model)
  new_model_info(outcome = model$outcome, env = globalenv(),
                 labels = model$labels, numeric = FALSE)
}

mlp_probabilities <- function(model, new_data) {
  check_mlp(model)
  check_data_frame(new_data)
  check_mlp_columns(model$columns, new_data, "new_data")
  probabilities <- matrix(NA_real_, nrow(new_data), length(model$labels),
                          dimnames = list(NULL, model$labels))
  if (nrow(new_data) == 0) {
    return(probabilities)
  }

  variables <- lapply(model$inputs, function(input) {
    evaluate_mlp_variable(input$expression, new_data, "new_data")
  })
  encoded <- encode_mlp_inputs(model$inputs, variables, model$settings)
  warn_unseen_levels(model$inputs, variables)
  complete <- colSums(is.na(encoded)) == 0
  probabilities[complete, ] <- t(network_predict(
    mlp_architecture(model$settings, model$inputs, model$labels),
    model$weights, encoded[, complete, drop = FALSE]
  ))

  overflowed <- which(complete & is.na(rowSums(probabilities)))
  if (length(overflowed) > 0) {
    abort_afcp(
      c("The network overflowed in {show_rows(overflowed)} of {.arg new_data}.",
        i = "Look for extreme inputs there."),
      "infinite_values"
    )
  }
  probabilities
}
