# Pairs each calibration row with its own held-out prediction.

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

# As comparable_rows(), in only the columns that the model reads. Most models
# name those when they are given none.
rows_as_read <- function(model, data) {
  read <- if (is.null(model$fold) && !is.null(model$rows)) {
    rlang::catch_cnd(model_predictions(model$model, plain_frame(data)[1, 0]),
                     "error")[["columns"]]
  }
  if (!is.null(model$fold) || length(read) > 0) {
    names <- intersect(names(model$rows), c(model$needed, read))
    model$rows <- as.data.frame(model$rows)[names]
  }
  suppressWarnings(comparable_rows(model, data))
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

# For each row of `data`, its place among the model's `n_rows` training rows, as
# far as they are known: from the model's own record, or as `rows`.
training_places <- function(model, data, n_rows, rows = NULL) {
  record <- new_held_out(model, matrix(0, n_rows, 0), NULL, NULL, rows)
  if (!is.null(data)) or_null(held_out_places(record, data))
}

# Rows may have moved since the predictions were made. Saved outcomes show that,
# and so does a forest's recorded error.
check_pairing <- function(model, data, places) {
  check_saved_outcomes(model[["outcomes"]][places], model$model, data)
  if (model$method %in% c(given_method, numbered_method) &&
        is.null(model[["resample"]])) {
    warn_if_out_of_order(model$model, model$predictions[places, , drop = FALSE],
                         data)
  }
  needs_check <- model$method == forest_method && is.null(model$rows) &&
    length(places) == nrow(model$predictions)
  if (needs_check && !is_forest_training(model$model, model$predictions,
                                         take_rows(data, order(places)))) {
    abort_unknown_rows()
  }
}

# Not every model records its outcome's name, so any column may hold them.
check_saved_outcomes <- function(outcomes, model, data) {
  is_saved <- !is.na(outcomes)
  plain <- function(x) {
    if (is.numeric(outcomes)) as.vector(x[is_saved]) else paste(x[is_saved])
  }
  is_same <- function(column) {
    is.atomic(column) && length(column) == length(outcomes) &&
      isTRUE(all.equal(plain(outcomes), plain(column)))
  }
  if (any(is_saved) && !is_same(known_outcome(model, data)) &&
        !any(vapply(data, is_same, NA))) {
    abort_unknown_rows("The outcomes saved with them differ from the rows'.")
  }
}

warn_if_out_of_order <- function(model, predictions, data) {
  by_chance <- 3 / sqrt(nrow(data))
  if (isTRUE(agreement(model, predictions, data) < by_chance)) {
    warn_afcp(
      c("The held-out predictions bear little likeness to what the final model
         predicts for the same rows.",
        i = "Check that they are in the order of the training rows, not of the
             folds."),
      "row_order"
    )
  }
}

# How well held-out predictions follow the final model's, beyond what both owe
# to the outcome: near 0 if their rows are in another order. NA if unknown.
agreement <- function(model, predictions, data) {
  final <- prediction_matrix(model, data)
  predictions <- like_final(predictions, final)
  if (is.null(predictions)) {
    return(NA)
  }
  y <- known_outcome(model, data) %||% 0
  y <- if (is.numeric(y) && ncol(final) == 1) y else as.character(y)
  y <- rep_len(y, nrow(data))
  rows <- stats::complete.cases(final, predictions, y)
  beyond_outcome <- function(x) {
    x <- x[rows, , drop = FALSE]
    if (is.numeric(y)) {
      stats::lm.fit(cbind(1, y[rows]), x)$residuals
    } else {
      x - apply(x, 2, stats::ave, y[rows])
    }
  }
  if (sum(rows) < 30) {
    return(NA)
  }
  parts <- lapply(list(final, predictions), beyond_outcome)
  spreads <- vapply(parts, function(x) sqrt(sum(x^2)), 0)
  if (min(spreads) <= 1e-8 * max(abs(final[rows, ]))) {
    return(NA)
  }
  sum(parts[[1]] * parts[[2]]) / prod(spreads)
}

abort_unknown_rows <- function(reason = NULL) {
  abort_afcp(
    c("Can't tell which row each held-out prediction is for.", x = reason,
      i = "Give {.fn out_of_fold} the training rows as {.arg data}, in the order
           of the predictions. Or use {.fn cross_fit}."),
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
