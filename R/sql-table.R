is_simulated <- function(con) {
  inherits(con, "TestConnection")
}

# What a query reads `from`, and its columns' `kinds`, by name. Those are NULL
# for a table that only a simulated connection knows. No row is fetched.
describe_table <- function(con, table, dialect) {
  from <- table_reference(table, dialect)
  if (is_simulated(con)) {
    return(list(from = from))
  }
  empty <- run_sql(con, dialect,
                   paste("SELECT * FROM", from, "AS source LIMIT 0"))
  kinds <- vapply(empty, sql_kind, "")
  if (isTRUE(dialect$is_untyped)) {
    # A computed column has no declared type, and comes back as logical.
    kinds[kinds == "logical"] <- "unknown"
  }
  list(from = from, kinds = kinds)
}

table_reference <- function(table, dialect) {
  # dbplyr's SQL for a simulated table has quotes that its engine would refuse.
  if (is_lazy_table(table) && !is_simulated(dbplyr::remote_con(table))) {
    table <- dbplyr::remote_query(table)
  }
  if (inherits(table, "Id")) {
    return(paste(sql_name(table@name, dialect), collapse = "."))
  }
  if (!rlang::is_string(table) || !nzchar(table)) {
    abort_argument(table, "table",
                   "a table's name, a query or a table in a database")
  }
  if (inherits(table, "AsIs")) {
    as.character(table)
  } else if (inherits(table, "sql")) {
    paste0("(", table, "\n)")
  } else {
    sql_name(as_utf8(as.character(table)), dialect)
  }
}

sql_kind <- function(x) {
  if (is.character(x) || is.factor(x)) {
    "text"
  } else if (is.logical(x)) {
    "logical"
  } else if (inherits(x, "Date")) {
    "date"
  } else if (!is.numeric(x)) {
    class(x)[1]
  } else if (is.integer(x) || inherits(x, "integer64")) {
    "integer"
  } else {
    "numeric"
  }
}

run_sql <- function(con, dialect, sql) {
  with_context(as.data.frame(dialect$fetch(con, sql)),
               "The database can't run the query.", "sql_query")
}

# A term is a piece of `sql`, and the `kind` of value that it gives.
new_term <- function(sql, kind, ...) {
  list(sql = sql, kind = kind, ...)
}

table_column <- function(query, name) {
  kind <- "unknown"
  if (!is.null(query$kinds)) {
    if (!name %in% names(query$kinds)) {
      abort_missing_column(name, names(query$kinds), query$arg)
    }
    kind <- query$kinds[[name]]
  }
  # SQLite would read an unknown name with no table before it as a string.
  new_term(paste0("source.", sql_name(name, query$dialect)), kind)
}

abort_column_kind <- function(name, kind, expected) {
  abort_afcp(
    c("{show_text(name)} must be {expected}, but is {kind} in the database.",
      i = "Convert it with {.fn mutate}, or in a view."),
    "column_type"
  )
}

# These options need the rows in R, so must be left at their defaults.
refuse_lazy_options <- function(..., scale = "model", inverse = NULL) {
  # identity() only says that `limits` are on the model's scale.
  given <- c(names(Filter(Negate(is.null), list(...))),
             if (!identical(scale, "model")) "scale",
             if (!is.null(inverse) && !identical(inverse, identity)) "inverse")
  if (length(given) > 0) {
    abort_afcp(
      c("{.arg {given}} can't be used with a table in a database.",
        i = "Leave {cli::qty(length(given))}{?it/them} out, or {.fn collect}
             the rows first."),
      "sql_option"
    )
  }
}
