# Turns what a model's own predict() gives into one row for each row of data.

predict_rows <- function(adaptor, data, quantiles) {
  columns <- if (is.null(quantiles)) adaptor$labels else quantile_columns
  names <- if (!is.null(columns)) value_text(columns, "The model's outcome")
  inputs <- adaptor$inputs(data)
  offset <- model_offset(adaptor$offset, data, adaptor$env)
  note_reading("model", coded = adaptor$coded, has_offset = !is.null(offset))
  predict_part <- function(inputs, offset) {
    values <- adaptor$predict(inputs, offset = offset, quantiles = quantiles)
    in_column_order(values, NROW(inputs), columns, names)
  }
  result <- with_private_seed(
    if (nrow(data) > 0 && !anyNA(list(unclass(inputs), offset), TRUE)) {
      predict_part(inputs, offset)
    } else {
      predict_around_gaps(predict_part, inputs, offset, names)
    }
  )
  if (anyNA(result) || anyNA(offset)) {
    result[is.na(rowSums(cbind(result, offset))), ] <- NA
  }
  if (is.null(columns)) as.vector(result) else result
}

# Packages order labels their own way, and may have dropped some.
in_column_order <- function(values, n, columns, names) {
  given <- if (NCOL(values) > 1) match(colnames(values), columns)
  if (length(given) == 0 || anyNA(given)) {
    given <- seq_len(max(1, length(columns)))
  }
  values <- shape_predictions(values, n, length(given))
  dimnames(values) <- list(NULL, names[given])
  if (is.unsorted(given)) values[, order(given), drop = FALSE] else values
}

# Models variously use, drop or refuse a row with a missing value. Trying each
# pattern of them apart keeps one row's fate from depending on the others.
predict_around_gaps <- function(predict_part, inputs, offset, names) {
  gaps <- cbind(is.na(inputs), if (!is.null(offset)) is.na(offset))
  gappy <- which(rowSums(gaps) > 0)
  ask <- function(rows) {
    predict_part(take_rows(inputs, rows),
                 if (!is.null(offset)) take_rows(offset, rows))
  }
  rows <- split(gappy, vctrs::vec_group_id(gaps[gappy, , drop = FALSE]))
  parts <- lapply(rows, \(rows) or_null(ask(rows)))
  if (length(gappy) < nrow(gaps)) {
    rows$complete <- which(rowSums(gaps) == 0)
    parts$complete <- ask(rows$complete)
  }
  names <- colnames(Find(is.matrix, parts)) %||% names
  result <- matrix(NA_real_, nrow(gaps), max(1, length(names)),
                   dimnames = list(NULL, names))
  for (i in which(lengths(parts) > 0)) {
    result[rows[[i]], ] <- parts[[i]]
  }
  result
}

# predict() may drop one row to a vector, or give only the second of two labels.
shape_predictions <- function(values, n, width) {
  values <- if (is.data.frame(values)) as.matrix(values) else values
  if (width == 2 && length(values) == n && is.numeric(values)) {
    attributes(values) <- NULL
    values <- c(1 - values, values)
  }
  is_number <- is.numeric(values) || all(is.na(values))
  if (!is_number || length(values) != n * width) {
    abort_afcp(
      c("The model should give {n * width} number{?s} for {n} row{?s}, but
         gave {length(values)} value{?s} of class {.cls {class(values)[1]}}.",
        i = "Pass a {.code function(new_data)} that returns one prediction for
             each row."),
      "model_shape"
    )
  }
  attributes(values) <- list(dim = c(n, width))
  storage.mode(values) <- "double"
  values
}

quantile_columns <- c("lower", "upper")

# The `quantiles` among a method's dots, or NULL. `available` says whether the
# model can predict them.
requested_quantiles <- function(dots, available = FALSE) {
  quantiles <- dots[["quantiles"]]
  if (is.null(quantiles)) {
    return(NULL)
  }
  is_pair <- is.numeric(quantiles) && length(quantiles) == 2
  if (!is_pair || anyNA(quantiles) || is.unsorted(c(0, quantiles, 1))) {
    abort_argument(quantiles, "quantiles", "two increasing probabilities")
  }
  if (!available) {
    abort_afcp(
      c("The {.val cqr} score needs quantiles, which this model can't give.",
        i = "Fit it for two quantiles, use {.code ranger(quantreg = TRUE)}, or
             pass a function that returns the columns {.field lower} and
             {.field upper}.",
        i = "Or use {.code score = \"residual\"}."),
      "model_quantiles"
    )
  }
  as.vector(quantiles)
}

refuse_quantiles <- function(...) requested_quantiles(list(...))

# Of predictions for the `fitted` quantiles, the two nearest to those `wanted`,
# or else the median. Calibration makes up for any difference.
pick_quantiles <- function(values, fitted, wanted) {
  values <- matrix(values, ncol = length(fitted))
  nearest <- function(level, among) among[which.min(abs(fitted[among] - level))]
  if (!is.null(wanted)) {
    lower <- nearest(wanted[1], which(fitted < max(fitted)))
    upper <- nearest(wanted[2], which(fitted > fitted[lower]))
    return(values[, c(lower, upper)])
  }
  if (length(fitted) > 1 && !0.5 %in% fitted) {
    abort_afcp(
      c("The model predicts the quantiles {show_list(fitted)}, not one number.",
        i = "Use {.code score = \"cqr\"}."),
      "model_quantiles"
    )
  }
  values[, nearest(0.5, seq_along(fitted))]
}
