# All that differs between database engines, and how to write basic SQL.

# dbplyr's own literals and functions are not used: they round doubles, and
# treat NULL, NaN and backslashes unevenly. The entries from `numeric` to `date`
# read a stored column as the value that R gets from collect().
standard_dialect <- list(
  quote = "\"",
  longest_name = Inf,
  double = "CAST(%s AS DOUBLE PRECISION)",
  numeric = "CAST(%s AS DOUBLE PRECISION)",
  text = "CAST(%s AS TEXT)",
  logical = "%s",
  date = "(%s - DATE '1970-01-01')",
  infinity = sprintf("CAST('%sInfinity' AS DOUBLE PRECISION)", c("-", "")),
  nan_as_null = "NULLIF(%s, CAST('NaN' AS DOUBLE PRECISION))",
  greatest = "GREATEST",
  least = "LEAST",
  log = "LN(%s)",
  fetch = function(con, sql) DBI::dbGetQuery(con, sql),
  string = function(text) sprintf("'%s'", gsub("'", "''", text, fixed = TRUE))
)

sql_dialects <- list(
  DuckDB = list(
    classes = "duckdb_connection",
    text = "CAST(%s AS TEXT) COLLATE C",
    is_number = "REGEXP_MATCHES(TYPEOF(%s), '^([A-Z]*INT|DOUBLE|FLOAT|DECI)')"
  ),
  PostgreSQL = list(
    classes = c("PqConnection", "PostgreSQLConnection", "PostgreSQL"),
    longest_name = 63,
    is_lateral = TRUE,
    # R gets a REAL as text, so 0.1 stays 0.1. COALESCE() sees through a domain.
    numeric = paste(
      "CASE WHEN PG_TYPEOF(COALESCE(%1$s, NULL)) = REGTYPE 'real'",
      "THEN %1$s::TEXT::FLOAT8 ELSE %1$s::FLOAT8 END"
    ),
    text = "CAST(%s AS TEXT) COLLATE \"C\"",
    # A cast would strip the spaces with which CHAR(n) is padded.
    padded_text =
      "CASE WHEN %1$s IS NOT NULL THEN CONCAT(%1$s) END COLLATE \"C\"",
    date = paste(
      "CASE %1$s WHEN 'infinity' THEN 2147483647",
      "WHEN '-infinity' THEN -2147483647 ELSE %1$s - DATE '1970-01-01' END"
    ),
    # RPostgres would read this date as one in the year 3432.
    sampled_date =
      "CASE %1$s WHEN '-infinity' THEN DATE '1000-01-01' ELSE %1$s END",
    is_number = paste("PG_TYPEOF(COALESCE(%s, NULL)) = ANY",
                      "('{int2,int4,int8,float4,float8,numeric}'::REGTYPE[])"),
    string = function(text) {
      # A backslash in a plain string depends on the server's settings.
      prefix <- ifelse(grepl("\\", text, fixed = TRUE), "E", "")
      doubled <- gsub("\\", "\\\\", text, fixed = TRUE)
      paste0(prefix, standard_dialect$string(doubled))
    }
  ),
  SQLite = list(
    classes = "SQLiteConnection",
    # CAST() alone would read text as 0.
    double = "IIF(TYPEOF(%1$s) IN ('real', 'integer'), %1$s * 1.0, NULL)",
    numeric = "CAST(%s AS REAL)",
    text = "CAST(%s AS TEXT) COLLATE BINARY",
    date = "IIF(TYPEOF(%1$s) = 'text', JULIANDAY(%1$s) - 2440587.5, %1$s)",
    is_number = "TYPEOF(%s) IN ('real', 'integer')",
    # Any column can hold any value, so each is tested before it is read. A date
    # is text, or R's count of days in the years 1 to 2517 or for 9999-12-31.
    # Larger numbers may as well be seconds, Julian days or digits run together.
    can_read = list(
      numeric = "TYPEOF(%s) IN ('real', 'integer')",
      logical = "%s IN (0, 1)",
      date = paste(
        "IIF(TYPEOF(%1$s) = 'text',",
        "DATE(JULIANDAY(%1$s)) || ' 00:00:00' IN (%1$s, %1$s || ' 00:00:00'),",
        "%1$s BETWEEN -719162 AND 200000 OR %1$s = 2932896)"
      )
    ),
    # A subquery gives a column with such a name another.
    lost_names = c("true", "false"),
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
    numeric = "CAST(%s AS DOUBLE)",
    text = "CAST(%s AS STRING)",
    date = "DATEDIFF(%s, DATE '1970-01-01')",
    is_number = "TYPEOF(%s) RLIKE '^([a-z]*int$|double|float|decimal)'",
    infinity = sprintf("CAST('%sInfinity' AS DOUBLE)", c("-", "")),
    nan_as_null = "NANVL(%s, NULL)",
    string = function(text) {
      # Spark fills in ${name} before it parses, even inside a string.
      escaped <- gsub("(\\\\|(?<=\\$)\\{)", "\\\\\\1", text, perl = TRUE)
      sprintf("'%s'", gsub("'", "\\u0027", escaped, fixed = TRUE))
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

# SQLite would take TRUE and FALSE for columns, if the table had those names.
sql_true <- "(1 = 1)"
sql_false <- "(1 = 0)"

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
