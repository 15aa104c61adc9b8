# The adaptor's predictions: exactly one row or value for each row of `data`.
predict_rows <- function(adaptor, data, quantiles) {
  columns <- if (is.null(quantiles)) adaptor$labels else quantile_columns
  inputs <- adaptor$inputs(data)
  offset <- model_offset(adaptor$offset, data, adaptor$env)
  note_reading("model", coded = adaptor$coded, has_offset = !is.null(offset))
  result <- matrix(NA_real_, nrow(data), max(1, length(columns)))
  given <- seq_len(ncol(result))
  fill <- function(rows) {
    some <- \(x) if (length(rows) < NROW(x)) vctrs::vec_slice(x, rows) else x
    values <- adaptor$predict(some(inputs), offset = some(offset),
                              quantiles = quantiles)
    # Packages order labels their own way, and may have dropped some.
    if (NCOL(values) > 1 && all((colnames(values) %||% NA) %in% columns)) {
      given <<- match(colnames(values), columns)
    }
    result[rows, given] <<- shape_predictions(values, length(rows),
                                              length(given))
  }

  # Models variously use, drop or refuse a row with a gap. Trying each pattern
  # of gaps apart keeps one row's fate from depending on the others.
  gaps <- cbind(is.na(inputs), if (!is.null(offset)) is.na(offset))
  gappy <- which(rowSums(gaps) > 0)
  patterns <- vctrs::vec_group_id(gaps[gappy, , drop = FALSE])
  with_private_seed({
    if (length(gappy) < nrow(data)) fill(which(rowSums(gaps) == 0))
    lapply(split(gappy, patterns), \(rows) or_null(fill(rows)))
  })
  result <- result[, sort(given), drop = FALSE]
  result[is.na(rowSums(cbind(result, offset))), ] <- NA
  if (is.null(columns)) {
    return(result[, 1])
  }
  `colnames<-`(result, value_text(columns[sort(given)], "The model's outcome"))
}

# predict() may drop one row to a vector, or give only the second of two labels.
shape_predictions <- function(values, n, width) {
  values <- if (is.data.frame(values)) as.matrix(values) else values
  if (width == 2 && length(values) == n && is.numeric(values)) {
    values <- c(1 - as.vector(values), as.vector(values))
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
  matrix(as.double(values), n, width)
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
