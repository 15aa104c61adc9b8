# Measures are the `sums` that an assessment needs, and the counts of `faults`,
# named for what is wrong with those rows.

count_if <- function(condition) {
  sprintf("SUM(CAST(%s AS INTEGER))", condition)
}

label_measures <- function(query, fit, results) {
  n_labels <- length(fit$labels)
  outcome <- fit$outcome
  outcome$levels <- c(fit$labels, NA)
  label <- define_column(query, "label", sql_choose(
    level_choice(sql_variable(query, outcome), outcome, query$dialect)
  ))
  query$answers$.label <- function() {
    cases_term(paste(label, "=", seq_len(n_labels)), fit$labels, query$dialect)
  }
  size <- define_column(query, "size", results[[".set_size"]])
  covered <- sql_case(seq_len(n_labels), results[seq_len(n_labels)],
                      subject = label)
  list(
    label = label,
    sums = c(covered = count_if(covered), size = sql_call("SUM", size),
             singleton = count_if(paste(size, "= 1")),
             empty = count_if(paste(size, "= 0"))),
    faults = c(prediction = sprintf("COUNT(*) - COUNT(%s)", size))
  )
}

interval_measures <- function(query, fit, results) {
  dialect <- query$dialect
  outcome <- fit$outcome
  outcome$is_outcome <- TRUE
  y <- sql_variable(query, outcome, known = "0")
  if (!y$kind %in% c("numeric", "integer", "logical")) {
    abort_column_kind(outcome$name, y$kind, "numeric")
  }
  y <- if (y$kind == "logical") {
    as_number_sql(y, list(query = query))
  } else {
    sprintf(dialect$double, y$sql)
  }
  y <- define_column(query, "outcome", y)
  ends <- define_columns(query, "bound", results)
  size <- define_column(query, "size", paste(ends[2], "-", ends[1]))
  infinity <- sql_number(Inf, dialect)
  list(
    sums = c(
      covered = count_if(paste(y, "BETWEEN", ends[1], "AND", ends[2])),
      size = sql_call("SUM", size), singleton = count_if(paste(size, "= 0")),
      empty = count_if(paste(size, "IS NULL")),
      infinite = count_if(paste(size, "=", infinity))
    ),
    faults = c(prediction = count_unless(attr(results, "is_valid")),
               outcome = count_unless(sprintf("ABS(%s) < %s", y, infinity)))
  )
}

count_unless <- function(condition) {
  count_if(sprintf("NOT COALESCE(%s, FALSE)", condition))
}

outlier_measures <- function(query, results, outlier) {
  truth <- new_term("FALSE", "logical")
  if (!is.null(outlier)) {
    truth <- sql_variable(query, column_variable(outlier), known = "TRUE")
  }
  if (truth$kind != "logical") {
    abort_column_kind(outlier, truth$kind, "logical")
  }
  truth <- define_column(query, "truth", truth$sql)
  called <- define_column(query, "called", results[[".outlier"]])
  list(
    sums = c(n_outliers = count_if(truth),
             false_alarms = count_if(paste(called, "AND NOT", truth)),
             found = count_if(paste(called, "AND", truth))),
    faults = c(prediction = count_if(paste(called, "IS NULL")),
               outcome = count_unless(paste(truth, "IN (TRUE, FALSE)")))
  )
}
