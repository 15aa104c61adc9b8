# A final `model`, with a matrix of `predictions` for its training `rows` from
# models that did not see them. A row is known by its values, among which the
# columns `needed` must be. Without `rows`, the model's own record is used.
new_held_out <- function(model, predictions, method, info, rows = NULL,
                         needed = NULL, fold = NULL, fold_models = NULL) {
  structure(
    list(model = model, predictions = predictions, fold = fold, method = method,
         info = info, rows = rows, needed = needed, fold_models = fold_models),
    class = "afcp_held_out"
  )
}

#' @export
print.afcp_held_out <- function(x, ...) {
  writeLines(c(
    wrap_text(paste0(
      "<afcp_held_out> A <", class(x$model)[1], "> model, with ", x$method,
      " for ", show_count(nrow(x$predictions)), " rows"
    )),
    wrap_text("Next: calibrate on those rows, by equalized() or afcp().")
  ))
  invisible(x)
}

#' @export
model_predictions.afcp_held_out <- function(model, new_data, ...) { # nolint
  model_predictions(model$model, new_data, ...)
}

#' @export
model_info.afcp_held_out <- function(model) { # nolint
  model$info
}

#' @export
held_out_method.afcp_held_out <- function(model) { # nolint
  model$method
}

#' @export
calibration_predictions.afcp_held_out <- function(model, data, ...) { # nolint
  places <- held_out_places(model, data)
  predictions <- model$predictions
  quantiles <- list(...)[["quantiles"]]
  if (!is.null(quantiles) && !is.null(model$fold_models)) {
    predictions <- join_folds(Map(
      function(fold_model, k) {
        prediction_matrix(fold_model, take_rows(model$rows, model$fold == k),
                          quantiles = quantiles)
      },
      model$fold_models, seq_along(model$fold_models)
    ), model$fold)
  } else if (!is.null(quantiles) && !isFALSE(model$info$numeric) &&
               (ncol(predictions) < 2 ||
                  all(scaled_columns %in% colnames(predictions)))) {
    abort_afcp(
      c("The {show_text('cqr')} score needs held-out quantiles, and
         {.arg model} has none.",
        i = "Use {.fn cross_fit} with a learner of quantiles, such as
             {.code ranger} with {.code quantreg = TRUE}."),
      "model_quantiles"
    )
  }
  predictions <- predictions[places, , drop = FALSE]
  if (model$method == given_method) {
    warn_if_out_of_order(model$model, predictions, data)
  }
  predictions
}

#' @export
comparable_rows.afcp_held_out <- function(model, data) { # nolint
  if (is.null(model$rows)) {
    return(comparable_rows(model$model, data))
  }
  rows <- shared_columns(model$rows, data, model$needed)
  new_comparison(rows$training, rows$given, data, row.names(model$rows))
}

# The values that the model predicts, or NULL if it doesn't say what they are.
known_outcome <- function(model, data) {
  or_null(read_variable(find_outcome(NULL, model_info(model), data, NULL), data,
                        "data"))
}

check_is_model <- function(model) {
  if (is_predictions(model) || is.null(model)) {
    abort_argument(model, "model", "a fitted model or a function(new_data)")
  }
}

# A model's answers as a double matrix.
prediction_matrix <- function(model, rows, ...) {
  table_matrix(prediction_table(model_predictions(model, rows, ...), nrow(rows),
                                "model", "data"))
}

table_matrix <- function(table) {
  values <- prediction_rows(table, seq_len(table$n_rows))
  colnames(values) <- table$names
  values
}

# For each row of `data`, its place among the held-out rows. Rows that are equal
# in every column are paired in turn, and none is used twice.
held_out_places <- function(model, data) {
  n_held <- nrow(model$predictions)
  rows <- with_context(
    suppressWarnings(comparable_rows(model, data)),
    "Can't compare {.arg data} with the model's training rows.", "other_rows"
  )
  if (is.null(rows) || rows$coarse || NROW(rows$training[[1]]) != n_held) {
    abort_unknown_rows()
  }
  keys <- row_keys(rows$training, rows$given)
  in_turn <- function(keys) {
    rows <- order(keys)
    turn <- integer(length(keys))
    turn[rows] <- sequence(rle(keys[rows])$lengths)
    vctrs::data_frame(key = keys, turn = turn)
  }
  places <- vctrs::vec_match(in_turn(keys[-seq_len(n_held)]),
                             in_turn(keys[seq_len(n_held)]))
  if (anyNA(places)) {
    abort_other_rows(which(is.na(places)), rows)
  }
  places
}

# The columns that both have. All but numbers become codes, by their text.
shared_columns <- function(training, given, needed) {
  for (name in setdiff(needed, names(given))) {
    abort_missing_column(name, names(given), "data")
  }
  names <- intersect(names(Filter(is.atomic, as.list(training))),
                     names(Filter(is.atomic, as.list(given))))
  if (length(names) == 0) {
    abort_afcp("{.arg data} has none of the columns that the model was given.",
               "other_rows")
  }
  pairs <- lapply(stats::setNames(nm = names), function(name) {
    pair <- list(training[[name]], given[[name]])
    if (all(vapply(pair, is.numeric, NA))) {
      return(lapply(pair, unclass))
    }
    text <- lapply(pair, function(x) as.character(x)[seq_len(NROW(x))])
    lapply(text, match, unlist(text))
  })
  list(training = lapply(pairs, `[[`, 1), given = lapply(pairs, `[[`, 2))
}

abort_unknown_rows <- function() {
  abort_afcp(
    c("Can't tell which row each held-out prediction is for.",
      i = "Give {.fn out_of_fold} the training rows as {.arg data}, in the order
           of the predictions."),
    "other_rows"
  )
}

abort_other_rows <- function(others, rows) {
  is_changed <- unlist(Map(function(training, given) !all(given %in% training),
                           rows$training, rows$given))
  changed <- setdiff(names(which(is_changed)), "")
  abort_afcp(
    c("{.arg model} has no held-out prediction for {show_rows(others)} of
       {.arg data}.",
      x = if (length(changed) > 0) "There are new values in
                                    {show_text(changed)}.",
      i = "Calibrate on the rows that it was fitted to, unchanged and each once.
           Put a recoding in a new column.",
      i = "For rows that it never saw, pass its final model, {.code $model}."),
    "other_rows", rows = others
  )
}
