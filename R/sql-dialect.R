# All that differs between engines. dbplyr's own literals and functions are not
# used: they round doubles, and treat NULL, NaN and backslashes unevenly.
standard_dialect <- list(
  quote = "\"",
  longest_name = Inf,
  double = "CAST(%s AS DOUBLE PRECISION)",
  text = "CAST(%s AS TEXT)",
  days = "(%s - DATE '1970-01-01')",
  infinity = sprintf("CAST('%sInfinity' AS DOUBLE PRECISION)", c("-", "")),
  nan_as_null = "NULLIF(%s, CAST('NaN' AS DOUBLE PRECISION))",
  greatest = "GREATEST",
  least = "LEAST",
  log = "LN(%s)",
  fetch = function(con, sql) DBI::dbGetQuery(con, sql),
  string = function(text) paste0("'", gsub("'", "''", text, fixed = TRUE), "'")
)

sql_dialects <- list(
  DuckDB = list(classes = "duckdb_connection"),
  PostgreSQL = list(
    classes = c("PqConnection", "PostgreSQLConnection", "PostgreSQL"),
    longest_name = 63,
    is_lateral = TRUE,
    string = function(text) {
      # A backslash in a plain string depends on the server's settings.
      prefix <- ifelse(grepl("\\", text, fixed = TRUE), "E", "")
      doubled <- gsub("\\", "\\\\", text, fixed = TRUE)
      paste0(prefix, standard_dialect$string(doubled))
    }
  ),
  SQLite = list(
    classes = "SQLiteConnection",
    # Any column can hold text, which CAST() would read as 0.
    double = "IIF(TYPEOF(%1$s) IN ('real', 'integer'), %1$s * 1.0, NULL)",
    text = "CAST(%s AS TEXT) COLLATE BINARY",
    days = "IIF(TYPEOF(%1$s) = 'text', JULIANDAY(%1$s) - 2440587.5, %1$s)",
    infinity = c("-9e999", "9e999"),
    nan_as_null = "%s",
    greatest = "MAX",
    least = "MIN",
    # Its base depends on the build.
    log = "LOG(%s) / LOG(EXP(1))",
    # Without it, each use of a step's column would compute it again.
    fence = "LIMIT -1 OFFSET 0",
    is_untyped = TRUE
  ),
  Spark = list(
    classes = c("spark_connection", "Spark SQL"),
    quote = "`",
    double = "CAST(%s AS DOUBLE)",
    text = "CAST(%s AS STRING)",
    days = "DATEDIFF(%s, DATE '1970-01-01')",
    infinity = sprintf("CAST('%sInfinity' AS DOUBLE)", c("-", "")),
    nan_as_null = "NANVL(%s, NULL)",
    string = function(text) {
      # Spark fills in ${name} before it parses, even inside a string.
      escaped <- gsub("(\\\\|(?<=\\$)\\{)", "\\\\\\1", text, perl = TRUE)
      paste0("'", gsub("'", "\\u0027", escaped, fixed = TRUE), "'")
    },
    # sparklyr's dbGetQuery() takes a quote in a name for the start of a string.
    fetch = function(con, sql) {
      session <- sparklyr::spark_session(con)
      sparklyr::sdf_collect(sparklyr::invoke(session, "sql", sql))
    }
  )
)

sql_dialect <- function(con) {
  if (!inherits(con, c("DBIConnection", "TestConnection"))) {
    abort_argument(con, "con", "a DBI connection, or one that dbplyr simulates")
  }
  # dbplyr::simulate_dbi() stands for no engine in particular.
  if (class(con)[1] == "TestConnection") {
    return(standard_dialect)
  }
  for (dialect in sql_dialects) {
    if (any(class(con) %in% dialect$classes)) {
      return(utils::modifyList(standard_dialect, dialect))
    }
  }
  abort_afcp(
    c("Can't write SQL for a connection of class {.cls {class(con)[1]}}.",
      i = "The results are exact on {show_list(names(sql_dialects))}. Elsewhere,
           {.fn collect} the rows in batches, and predict in R."),
    "sql_engine"
  )
}

sql_name <- function(name, dialect) {
  quote <- dialect$quote
  paste0(quote, gsub(quote, strrep(quote, 2), name, fixed = TRUE), quote,
         recycle0 = TRUE)
}

# The exponent makes a literal a double, not a decimal, and 17 digits fix it.
sql_number <- function(x, dialect) {
  x <- as.double(x) + 0 # Adding zero turns -0 into 0.
  text <- sub("\\.?0*e", "e", sprintf("%.16e", x))
  is_whole <- which(x == round(x) & abs(x) < 1e9)
  text[is_whole] <- sprintf("%.0f", x[is_whole])
  text[is.infinite(x)] <- dialect$infinity[1 + (x[is.infinite(x)] > 0)]
  text[is.na(x)] <- "NULL"
  text
}

sql_call <- function(name, arguments) {
  paste0(name, "(", paste(arguments, collapse = ", "), ")")
}

# Engines disagree on a NULL argument, so callers must not depend on that case.
sql_extreme <- function(name, values) {
  values <- unique(values)
  if (length(values) == 1) {
    return(values)
  }
  # SQLite takes about a hundred arguments.
  batches <- split(values, seq_along(values) %/% 100)
  if (length(batches) > 1) {
    values <- vapply(batches, sql_extreme, "", name = name)
  }
  sql_call(name, values)
}

# With a `subject`, each of `when` is a value to compare it with.
sql_case <- function(when, then, otherwise = "NULL", subject = NULL) {
  if (length(when) == 0) {
    return(otherwise)
  }
  branches <- c(paste("WHEN", when, "THEN", indent_sql(then)),
                if (otherwise != "NULL") paste("ELSE", indent_sql(otherwise)))
  start <- paste(c("CASE", subject), collapse = " ")
  if (length(when) == 1 && !any(grepl(sql_break, branches, fixed = TRUE))) {
    return(paste(start, paste(branches, collapse = " "), "END"))
  }
  paste0(start, paste0(sql_break, "  ", branches, collapse = ""), sql_break,
         "END")
}

# Stands for a line break until the query is complete, so that indenting leaves
# alone a real one in a user's text. Unicode reserves it for such inner use.
sql_break <- "\ufdd0"

indent_sql <- function(sql) {
  gsub(sql_break, paste0(sql_break, "  "), sql, fixed = TRUE)
}
