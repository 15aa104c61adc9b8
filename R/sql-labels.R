# Writes the SQL of prediction sets, decisions and outlier tests.

# Each label takes several columns, and an engine allows about 1,600.
most_sql_labels <- 200

# Whether each label is in a row's set, and the set's size.
sql_sets <- function(query, fit, predictions, allow_empty) {
  if (length(fit$labels) > most_sql_labels) {
    abort_afcp(
      c("A query can have at most {most_sql_labels} labels, but the fit has
         {show_count(length(fit$labels))}.",
        i = "{.fn collect} the rows in batches, and predict in R."),
      "too_large"
    )
  }
  dialect <- query$dialect
  values <- label_values(query, fit, predictions)
  if (fit$score$name == "lac") {
    is_valid <- are_probabilities(values, dialect)
    scores <- define_columns(query, "score", sprintf(
      "CASE WHEN %1$s > 0 THEN 1 - %1$s ELSE 1 END", values
    ))
    best <- function() first_extreme(query, dialect$greatest, values)
  } else {
    is_valid <- are_scores(values, dialect)
    scores <- values
    best <- function() first_extreme(query, dialect$least, scores)
  }
  query$answers$.pred <- function() {
    cases_term(best(), fit$labels, dialect, overlap = "any")
  }

  kept <- sql_kept(query, fit, scores)
  is_valid <- valid_rows(query, is_valid)
  kept <- vapply(kept, sql_case, "", when = is_valid)
  kept <- define_columns(query, "kept", kept)
  if (!allow_empty) {
    lowest <- define_column(query, "lowest", sql_case(
      c(paste(kept, collapse = " OR "),
        first_extreme(query, dialect$least, scores)),
      c(0L, seq_along(scores))
    ))
    kept <- define_columns(query, "kept", sprintf(
      "CASE WHEN %s THEN %s OR %s = %d END", is_valid, kept, lowest,
      seq_along(kept)
    ))
  }
  size <- paste(sprintf("CAST(%s AS INTEGER)", kept),
                collapse = paste0(" +", sql_break, "  "))
  stats::setNames(c(kept, size), c(paste0(".in_", fit$labels), ".set_size"))
}

sql_outliers <- function(query, fit, predictions) {
  check_column_total(predictions, 1, fit, "one column of scores")
  score <- prediction_values(query, predictions)
  is_outlier <- sprintf("NOT (%s)", sql_kept(query, fit, score))
  c(.outlier = sql_case(valid_rows(query, are_scores(score, query$dialect)),
                        is_outlier))
}

# Whether a row gets a result: its prediction passes the `tests`, and the values
# that the query has read so far are readable.
valid_rows <- function(query, tests) {
  define_column(query, "valid", all_of(union(tests, unlist(query$readable))))
}

# Each label's prediction. The columns are matched with labels as they are in R.
label_values <- function(query, fit, predictions) {
  names <- names(predictions)
  if (is.null(names)) {
    is_named <- column_labels(list(names = predictions), fit$labels) %in%
      fit$labels
    names <- if (any(is_named)) predictions
  }
  table <- list(names = names, n_columns = length(predictions), n_rows = 1)
  table$columns <- match_columns(table, fit$labels, fit$dropped_labels,
                                 fit$lone_column, fit$score)
  warn_if_columns_changed(table, fit)

  values <- c("0", prediction_values(query, predictions))
  values <- values[abs(table$columns) + 1]
  ifelse(table$columns < 0, sprintf("(1 - %s)", values), values)
}

# The test of read_probabilities() in the core. NaN and NULL both fail it.
are_probabilities <- function(values, dialect) {
  tests <- c(
    sprintf("ABS(%s - %s) <= %s", values, sql_number(0.5, dialect),
            sql_number(0.5 + 1e-6, dialect)),
    sprintf("ABS(%s - 1) <= %s", paste(values, collapse = " + "),
            sql_number(0.005, dialect))
  )
  all_of(tests)
}

# NaN is greater than infinity.
are_scores <- function(values, dialect) {
  all_of(paste(values, "<=", sql_number(Inf, dialect)))
}

all_of <- function(conditions) {
  paste(conditions, collapse = paste0(" AND", sql_break, "  "))
}

# Conditions for CASE, which pick the first of the `values` that is the extreme.
first_extreme <- function(query, name, values) {
  paste(values, "=", define_column(query, "best", sql_extreme(name, values)))
}
