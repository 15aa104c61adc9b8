# A query under construction: a table, and working columns that are computed
# from it in steps. `arg` names the table in errors.
new_query <- function(con, table, arg) {
  check_installed("dbplyr", "to work in a database")
  dialect <- sql_dialect(con)
  list2env(c(
    describe_table(con, table, dialect),
    list(con = con, dialect = dialect, arg = arg, working = character(),
         steps = integer())
  ), parent = emptyenv())
}

# Gives `sql` a working column, in the first step that follows all those that it
# reads, and returns the column's name. Equal SQL shares one column.
define_column <- function(query, role, sql) {
  known <- match(sql, query$working)
  if (!is.na(known)) {
    return(names(query$working)[known])
  }
  if (sql %in% names(query$working)) {
    return(sql)
  }
  read <- regmatches(sql, gregexpr("afcp_[a-z]+_[0-9]+", sql))[[1]]
  prefix <- paste0("afcp_", role, "_")
  taken <- as.character(c(names(query$working), names(query$kinds)))
  number <- 1
  while (paste0(prefix, number) %in% taken) {
    number <- number + 1
  }
  name <- paste0(prefix, number)
  query$working[[name]] <- sql
  query$steps[[name]] <- 1L + max(0L, query$steps[read], na.rm = TRUE)
  name
}

define_columns <- function(query, role, sql) {
  vapply(sql, define_column, "", query = query, role = role, USE.NAMES = FALSE)
}

# The whole query as text, with `outputs` after SELECT and `clauses` at its end.
render_query <- function(query, outputs, clauses = NULL) {
  columns <- paste(query$working, "AS", names(query$working))
  steps <- split(columns, query$steps)
  arrange <- if (isTRUE(query$dialect$is_lateral)) lateral_steps else with_steps
  sql <- paste(c(arrange(query, steps, outputs), clauses), collapse = "\n")
  gsub(sql_break, "\n", sql, fixed = TRUE)
}

select_clause <- function(columns) {
  paste0("SELECT", paste0(sql_break, "  ", indent_sql(columns), collapse = ","))
}

in_brackets <- function(lines) {
  body <- paste0(sql_break, lines, collapse = "")
  paste0("(", indent_sql(body), sql_break, ")")
}

with_steps <- function(query, steps, outputs) {
  names <- paste0("afcp_step", seq_along(steps))
  from <- paste("FROM", c(query$from, names), "AS source")
  bodies <- vapply(seq_along(steps), function(i) {
    in_brackets(
      c(select_clause(c("*", steps[[i]])), from[i], query$dialect$fence)
    )
  }, "")
  c(paste("WITH", paste(names, "AS", bodies, collapse = ", ")),
    select_clause(outputs), from[length(from)])
}

# PostgreSQL would compute a column again at each use. OFFSET stops that, and in
# a lateral join it still lets a filter on the result use the table's indexes.
lateral_steps <- function(query, steps, outputs) {
  bodies <- vapply(steps, function(columns) {
    in_brackets(c(select_clause(columns), "OFFSET 0"))
  }, "")
  c(select_clause(outputs), paste("FROM", query$from, "AS source"),
    paste0("CROSS JOIN LATERAL ", bodies, " AS afcp_step", seq_along(steps)))
}
