# Finds a table in a database and the kinds of its columns, and runs queries.

is_simulated <- function(con) {
  inherits(con, "TestConnection")
}

# What a query reads `from`, and its columns' `kinds`, by name. Those are NULL
# for a table that only a simulated connection knows.
describe_table <- function(con, table, dialect) {
  from <- table_reference(table, dialect)
  if (is_simulated(con)) {
    return(list(from = from))
  }
  empty <- run_sql(con, dialect, first_rows(from, 0L))
  check_sql_names(c(names(empty), colnames(table)), dialect)
  kinds <- vapply(empty, sql_kind, "")
  if (isTRUE(dialect$is_untyped)) {
    kinds <- sampled_kinds(con, dialect, from, kinds)
  }
  list(from = from, kinds = kinds)
}

# With no rows to go by, RSQLite calls a computed column logical, and one that
# is declared as DATE or STRING numeric. The first rows show what these hold.
sampled_kinds <- function(con, dialect, from, kinds) {
  in_doubt <- names(kinds)[kinds %in% c("logical", "numeric")]
  types <- sprintf("GROUP_CONCAT(DISTINCT NULLIF(TYPEOF(%s), 'null'))",
                   sql_name(in_doubt, dialect))
  types <- run_sql(con, dialect, sprintf(
    "SELECT %s FROM (%s)", toString(c(types, "COUNT(*)")),
    first_rows(from, sql_sample_rows)
  ))
  types <- vapply(types[seq_along(in_doubt)], as.character, "")
  kinds[kinds == "logical"] <- "unknown"
  kinds[in_doubt[grepl("real", types) & !grepl("text", types)]] <- "numeric"
  kinds[in_doubt[types %in% "integer" & kinds[in_doubt] == "unknown"]] <-
    "integer"
  kinds[in_doubt[types %in% "text"]] <- "text"
  kinds
}

first_rows <- function(from, n_rows) {
  sprintf("SELECT * FROM %s AS source LIMIT %d", from, n_rows)
}

check_sql_names <- function(names, dialect) {
  lost <- unique(names[tolower(names) %in% dialect$lost_names])
  if (length(lost) > 0) {
    abort_afcp(
      c("SQLite can't keep a column named {show_text(lost)} in a query.",
        i = "Give it another name with {.fn rename}, or in a view."),
      "sql_name"
    )
  }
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
  force(sql) # Or DBI would take the class off an error in writing it.
  with_context(as.data.frame(dialect$fetch(con, sql)),
               "The database can't run the query.", "sql_query")
}

# These options need the rows in R, so must be left at their defaults.
refuse_lazy_options <- function(..., type = NULL, scale = "model",
                                inverse = NULL) {
  # identity() only says that `limits` are on the model's scale.
  given <- c(if (!is.null(type) && type != "decision") "type",
             names(Filter(Negate(is.null), list(...))),
             if (!identical(scale, "model")) "scale",
             if (!is.null(inverse) && !identical(inverse, identity)) "inverse")
  if (length(given) > 0) {
    abort_afcp(
      c("{.arg {given}} can't be used with a table in a database.",
        i = "Leave {cli::qty(length(given))}{?it/them} out, or {.fn collect}
             the rows first.",
        i = if ("type" %in% given) {
          "The one type that works there is {.val decision}."
        },
        i = if ("alpha" %in% given) {
          "For one other level, use {.code update(fit, alpha = )}."
        }),
      "sql_option"
    )
  }
}
