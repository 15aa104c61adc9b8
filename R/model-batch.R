# Calibration rows are predicted together. If that changes their predictions, as
# I(x - mean(x)) does, they say nothing about new rows that come in other lots.
warn_if_batch_matters <- function(model, data, predictions, score, alpha) {
  # A comparison asks its model once for each part, and only for whole parts.
  if (nrow(data) < 2 || inherits(model, "afcp_shared_model")) {
    return(invisible())
  }
  ask <- function(rows) ask_model(model, rows, score, alpha)
  # A model that fails on one row will say so itself when given one.
  row <- or_null(suppressMessages(with_private_seed(
    batch_dependent_row(ask, data, predictions)
  )))
  if (!is.null(row)) {
    warn_afcp(
      c("The model predicts row {row} of {.arg data} differently on its own
         than among the other rows.",
        "!" = "The coverage guarantee is lost, as a result then depends on which
               rows are predicted together.",
        i = "Look for a term such as {.code I(x - mean(x))}, or a vector from
             outside the data. Make it a column, or use a fixed number."),
      "batch_dependent"
    )
  }
}

# Centring, ranking or splitting at a summary moves the extremes most.
batch_dependent_row <- function(ask, data, predictions) {
  first <- prediction_column(predictions, 1)
  rows <- unique(c(which.max(first), which.min(first), nrow(data)))
  together <- prediction_rows(predictions, rows)
  # Wide enough for single precision, which can round by the size of the batch.
  finite <- together[is.finite(together)]
  tolerance <- 0.01 * diff(range(finite)) + 1e-5 * max(abs(finite))
  place <- Position(function(i) {
    alone <- ask_alone(ask, data[rows[i], , drop = FALSE], predictions$names)
    !is_near(alone, together[i, ], tolerance)
  }, seq_along(rows))
  # A model that is random differs from itself on the same rows too.
  if (!is.na(place) && identical(ask(data)$values, predictions$values)) {
    rows[place]
  }
}

# The predictions for one row, or NULL if the model answers for other rows too.
ask_alone <- function(ask, row, names) {
  table <- tryCatch(ask(row), afcp_error_model_shape = function(cause) NULL,
                    afcp_error_row_count = function(cause) NULL)
  if (is.null(table)) {
    return(NULL)
  }
  values <- prediction_rows(table, 1)[1, ]
  is_named <- !is.null(names) && !anyDuplicated(names) &&
    all(names %in% table$names)
  if (is_named) values[match(names, table$names)] else values
}

is_near <- function(x, y, tolerance) {
  length(x) == length(y) && all(is.na(x) == is.na(y)) &&
    all(abs(x - y) <= tolerance, na.rm = TRUE)
}
