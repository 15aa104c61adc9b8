# Runs `predict` on `inputs`, a data frame or matrix, and returns exactly one
# row for each of its rows. `columns` names the result's columns, and is NULL
# for a vector. `predictors` are the inputs in which a missing value matters.
predict_rows <- function(inputs, predict, columns = NULL,
                         predictors = seq_len(ncol(inputs))) {
  result <- matrix(NA_real_, nrow(inputs), max(1, length(columns)))
  predict_some <- function(rows) {
    some <- if (length(rows) < nrow(inputs)) inputs[rows, , drop = FALSE]
    shape_predictions(predict(some %||% inputs), length(rows), columns)
  }

  # Models variously use, drop or refuse a row with a gap. Trying each pattern
  # of gaps apart keeps one row's fate from depending on the others.
  gaps <- is.na(inputs[, predictors, drop = FALSE])
  has_gap <- rowSums(gaps) > 0
  with_private_seed({
    if (!all(has_gap)) {
      result[!has_gap, ] <- predict_some(which(!has_gap))
    }
    for (rows in rows_by_pattern(gaps, which(has_gap))) {
      result[rows, ] <- tryCatch(suppressWarnings(predict_some(rows)),
                                 error = function(cause) NA)
    }
  })

  result[is.na(rowSums(result)), ] <- NA
  if (is.null(columns)) {
    return(result[, 1])
  }
  colnames(result) <- value_text(columns, "The model's outcome")
  result
}

# As predict_rows(), for a framework whose `labels` are the training factor's,
# though the model inside it may have dropped some.
predict_framework_rows <- function(inputs, predict, labels, predictors) {
  dropped <- character()
  predict_all_labels <- function(rows) {
    values <- as.matrix(predict(rows))
    dropped <<- setdiff(labels, colnames(values))
    if (length(dropped) == 0) {
      return(values)
    }
    cbind(values, matrix(0, nrow(values), length(dropped),
                         dimnames = list(NULL, dropped)))
  }
  result <- predict_rows(inputs, predict_all_labels, labels, predictors)
  if (length(dropped) > 0) {
    result <- result[, !labels %in% dropped, drop = FALSE]
  }
  result
}

rows_by_pattern <- function(gaps, rows) {
  if (length(rows) == 0) {
    return(list())
  }
  split(rows, vctrs::vec_group_id(gaps[rows, , drop = FALSE]))
}

# Undoes predict()'s habits: dropping to a vector for one row, giving only the
# second of two labels, and ordering columns its own way.
shape_predictions <- function(values, n, columns) {
  if (is.data.frame(values)) {
    values <- as.matrix(values)
  }
  width <- max(1, length(columns))
  if (width == 2 && length(values) == n && is.numeric(values)) {
    return(cbind(1 - as.vector(values), as.vector(values)))
  }
  check_prediction_count(values, n, width)
  place <- if (is.matrix(values)) match(columns, colnames(values))
  values <- matrix(as.double(values), n, width)
  if (length(place) > 0 && !anyNA(place)) values[, place] else values
}

check_prediction_count <- function(values, n, width) {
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
}

# Some predict() methods draw random numbers, which must neither vary the
# result nor move the user's generator.
with_private_seed <- function(expr) {
  saved <- globalenv()[[".Random.seed"]]
  on.exit(
    if (is.null(saved)) {
      rm(".Random.seed", envir = globalenv())
    } else {
      assign(".Random.seed", saved, envir = globalenv())
    }
  )
  set.seed(1)
  expr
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
        i = "Fit a forest with {.code ranger(quantreg = TRUE)}, or pass a
             function that returns the columns {.field lower} and
             {.field upper}.",
        i = "Or use {.code score = \"residual\"}."),
      "model_quantiles"
    )
  }
  as.vector(quantiles)
}

refuse_quantiles <- function(...) {
  requested_quantiles(list(...))
}
