# Checks on a table's first rows that a query puts them in the groups that R
# would. This catches a stored type that afcp does not know how to read.

sql_sample_rows <- 1000L

# Notes a `term` for check_sample(). With `code`, which is the SQL of the place
# of its value among the levels, the query's comparisons are checked too.
check_later <- function(query, variable, computed, term, code = NULL) {
  key <- rlang::hash(variable)
  is_computed <- any(variable_columns(variable) %in% computed)
  if (!is_simulated(query$con) && !is_computed &&
        (is.null(query$checks[[key]]) || !is.null(code))) {
    is_readable <- all_of(c(sql_true, query$readable[[variable$name]]))
    query$checks[[key]] <- list(
      variable = variable, kind = term$kind, is_code = !is.null(code),
      sql = c(code %||% term$sql, is_readable)
    )
  }
}

# One query fetches both the stored values and what the database makes of them.
# DISTINCT is left to R, since a collation could hide the very values at fault.
check_sample <- function(query) {
  checks <- query$checks[setdiff(names(query$checks), query$checked)]
  if (length(checks) == 0) {
    return(invisible())
  }
  query$checked <- names(query$checks)
  columns <- lapply(checks, function(check) variable_columns(check$variable))
  stored <- vapply(unique(unlist(columns)), function(name) {
    column <- table_column(query, name)
    template <- if (column$kind == "date") query$dialect$sampled_date
    sprintf(template %||% "%s", column$sql)
  }, "")
  outputs <- unique(c(stored, unlist(lapply(checks, `[[`, "sql"))))
  sql <- query_text(
    query, paste0("(", first_rows(query$from, sql_sample_rows), ")"),
    sprintf("%s AS %sseen%d", outputs, query$prefix, seq_along(outputs))
  )
  # RSQLite warns of a column that mixes types, which is judged below.
  seen <- suppressWarnings(run_sql(query$con, query$dialect, sql))
  warn_once(for (i in seq_along(checks)[nrow(seen) > 0]) {
    places <- match(c(checks[[i]]$sql, stored[columns[[i]]]), outputs)
    distinct <- vctrs::vec_unique(seen[places])
    check_same_groups(checks[[i]], distinct[[1]], as.logical(distinct[[2]]),
                      stats::setNames(distinct[-(1:2)], columns[[i]]))
  })
}

# `found` is the database's code or value for each of the stored `rows`.
check_same_groups <- function(check, found, is_readable, rows) {
  variable <- check$variable
  held <- function(at) {
    values <- do.call(paste, c(unname(rows[at, , drop = FALSE]), sep = ", "))
    paste(show_text(unique(values), 3), "in", show_text(names(rows)))
  }
  hint <- "Convert the column with {.fn mutate}, or in a view, to the type that
           it had at calibration. In SQLite, write a date as {.val 2024-12-31}."
  if (check$is_code && !all(is_readable)) {
    warn_afcp(
      c("Some rows get no result: {.code {variable$name}} can't be read where
         the table holds {held(!is_readable)}.", i = hint),
      "sql_unreadable"
    )
    found <- found[is_readable]
    rows <- rows[is_readable, , drop = FALSE]
  }
  is_twin <- lapply(names(rows), warn_if_stored_otherwise, rows, variable)
  differs <- !agrees_with_r(check, found, rows) & !Reduce(`|`, is_twin)
  if (any(differs)) {
    abort_afcp(
      c("The database and R would put rows in different groups of
         {.code {variable$name}}.",
        x = "They disagree where the table holds {held(differs)}.", i = hint),
      "column_type"
    )
  }
}

agrees_with_r <- function(check, found, rows) {
  variable <- check$variable
  for (name in names(rows)) {
    form <- variable$columns[[name]]
    kind <- if (is.null(form)) check$kind else calibrated_kind(form)
    rows[[name]] <- from_sql(rows[[name]], kind)
  }
  in_r <- row_text(read_variable(variable, rows, "new_data"), variable$name)
  if (check$is_code) {
    places <- seq_along(variable$levels)
    known <- c(variable$levels, variable$aliases)
    in_r <- c(places, variable$alias_codes)[match(in_r, known)]
    found <- match(found, places)
  } else {
    found <- row_text(from_sql(found, check$kind), variable$name)
  }
  vctrs::vec_equal(in_r, found, na_equal = TRUE)
}

# A fetched column as this `kind` of vector, for which SQLite may have no type.
from_sql <- function(x, kind) {
  if (kind == "date" && !inherits(x, "Date")) {
    if (is.character(x)) as.Date(x, "%Y-%m-%d") else .Date(as.double(x))
  } else if (kind == "logical" && all(column_values(x) %in% c(0, 1, NA))) {
    column_values(x) == 1
  } else if (is.character(x)) {
    as.vector(unclass(x)) # RPostgres gives an enum a class.
  } else {
    x
  }
}

# Storage pads "F" with spaces, and turns 0.1 into the float 0.10000000149. Says
# which of the `rows` hold such a changed copy of a value from calibration.
warn_if_stored_otherwise <- function(name, rows, variable) {
  text <- row_text(rows[[name]], name)
  known <- calibrated_text(variable)
  roughly <- function(x) {
    is_decimal <- grepl("^-?[0-9]+[.][0-9]+$", x)
    x[is_decimal] <- sprintf("%.6g", as.numeric(x[is_decimal]))
    sub(" +$", "", x)
  }
  twin <- known[match(roughly(text), roughly(known))]
  is_twin <- !text %in% known & !is.na(twin)
  if (any(is_twin)) {
    warn_afcp(
      c("In the database, {show_text(name)} holds
         {show_text(unique(text[is_twin]), 3)}, where calibration saw
         {show_text(unique(twin[is_twin]), 3)}.",
        i = "R takes those for different groups. Calibrate on rows that you
             have read from this table, or convert the column in a view."),
      "near_twins"
    )
  }
  is_twin
}
