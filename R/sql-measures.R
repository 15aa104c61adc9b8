# Measures are the `sums` that a database takes over each cell of rows, and how
# to `finish` them: to check them, and give the counts of an assessment.

count_if <- function(condition) {
  sprintf("SUM(CAST(%s AS INTEGER))", condition)
}

# It is quicker to group by the outcome and the set's size than to compute with
# them in each row, so these measures have `keys`, and are finished in R.
label_measures <- function(query, fit, results) {
  outcome <- fit$outcome
  outcome$levels <- fit$labels
  query$answers$.label <- function() {
    choice <- level_choice(sql_variable(query, outcome), outcome, query$dialect)
    label <- define_column(query, "label", sql_choose(choice))
    cases_term(paste(label, "=", seq_along(fit$labels)), fit$labels,
               query$dialect)
  }
  truth <- group_key(outcome, query)
  size <- define_column(query, "size", results[[".set_size"]])
  kept <- paste0("kept", seq_along(fit$labels))
  list(
    keys = c(truth$column, size),
    sums = stats::setNames(count_if(results[seq_along(kept)]), kept),
    finish = function(cells) {
      y <- truth$read(cells[[truth$column]])
      values <- outcome_values(y, fit$labels)
      label <- match(values$text, fit$labels)[as.integer(values$places)]
      size <- as.double(cells[[size]])
      check_faults(sum(cells$n[is.na(size)]), sum(cells$n[is.na(y)]))
      check_no_strays(cells$n[is.na(label)], y[is.na(label)], fit$labels)
      list(label = label,
           covered = as.matrix(cells[kept])[cbind(seq_along(label), label)],
           size = cells$n * size, singleton = cells$n * (size == 1),
           empty = cells$n * (size == 0))
    }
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
  limits <- fit[["units"]]$limits
  checked <- checked_sums(c("covered", "size", "singleton", "empty",
                            "infinite"))
  list(
    sums = c(
      beyond = if (!is.null(limits)) {
        limits <- sql_number(limits, dialect)
        count_if(paste(y, "NOT BETWEEN", limits[1], "AND", limits[2]))
      },
      covered = count_if(paste(y, "BETWEEN", ends[1], "AND", ends[2])),
      size = sql_call("SUM", size), singleton = count_if(paste(size, "= 0")),
      empty = count_if(paste(size, "IS NULL")),
      infinite = count_if(paste(size, "=", infinity)),
      no_prediction = count_unless(attr(results, "is_valid")),
      no_outcome = count_unless(sprintf("ABS(%s) < %s", y, infinity))
    ),
    finish = function(cells) {
      counts <- checked(cells)
      warn_if_beyond_limits(sum(cells[["beyond"]]))
      counts
    }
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
             found = count_if(paste(called, "AND", truth)),
             no_prediction = count_if(paste(called, "IS NULL")),
             no_outcome = count_unless(paste(truth, "IN (TRUE, FALSE)"))),
    finish = checked_sums(c("n_outliers", "false_alarms", "found"))
  )
}

checked_sums <- function(counts) {
  function(cells) {
    check_faults(sum(cells$no_prediction), sum(cells$no_outcome))
    cells[counts]
  }
}

check_faults <- function(no_prediction, no_outcome) {
  faults <- c(prediction = no_prediction, outcome = no_outcome)
  faults <- faults[faults > 0]
  if (length(faults) > 0) {
    abort_afcp(
      c("The {names(faults)[1]} is missing or invalid in
         {count_words(faults[[1]], 'row')}.",
        i = "Mend or {.fn filter} such rows yourself: none is dropped for
             you."),
      "missing_values"
    )
  }
}

check_no_strays <- function(counts, outcomes, labels) {
  if (length(counts) > 0) {
    abort_afcp(
      c("The outcome is no label in {count_words(sum(counts), 'row')}:
         {show_text(unique(outcomes))}.",
        i = "The labels are {show_text(labels, 10)}."),
      "unknown_label"
    )
  }
}
