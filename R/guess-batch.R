# Warns of a model whose prediction for a row depends on the other rows that it
# is given, as with I(x - mean(x)).

# `predictions` is the table for all of `data`, or NULL to ask for it.
warn_if_batch_matters <- function(model, data, score, alpha, predictions) {
  # A comparison asks its model once for each part, and only for whole parts.
  if (nrow(data) < 2 || inherits(model, "afcp_shared_model")) {
    return(invisible())
  }
  ask <- function(rows) ask_model(model, rows, score, alpha)
  # A model that fails on one row will say so itself when given one.
  row <- or_null(suppressMessages(with_private_seed(
    batch_dependent_row(ask, data, predictions %||% ask(data))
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
    # A model that predicts other rows too gives an error of shape.
    alone <- tryCatch(ask(data[rows[i], , drop = FALSE]),
                      afcp_error_model_shape = \(cause) NULL,
                      afcp_error_row_count = \(cause) NULL)
    columns <- match(predictions$names, alone$names)
    if (length(columns) == 0 || anyNA(columns) || anyDuplicated(columns)) {
      columns <- TRUE
    }
    is.null(alone) ||
      !isTRUE(all.equal(prediction_rows(alone, 1)[1, columns], together[i, ],
                        tolerance = tolerance, scale = 1))
  }, seq_along(rows))
  # A model that is random differs from itself on the same rows too.
  if (!is.na(place) && identical(ask(data)$values, predictions$values)) {
    rows[place]
  }
}
