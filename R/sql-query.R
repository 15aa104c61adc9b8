# Builds a query from a table and working columns, which it computes in steps.

# Old versions of SQLite can't parse expressions that nest much more deeply.
most_sql_depth <- 7

# `arg` names the table in errors. The query changes in place as it is built.
new_query <- function(con, table, arg) {
  check_installed("dbplyr", "to work in a database")
  dialect <- sql_dialect(con)
  source <- describe_table(con, table, dialect)
  list2env(c(source, list(
    con = con, dialect = dialect, arg = arg, prefix = working_prefix(source),
    working = character(), steps = integer(), reads = list(), checks = list(),
    readable = list()
  )), parent = emptyenv())
}

# How the names of working columns start: as none of the table's names does. A
# table that can't be seen may be the result of another such query, so then the
# prefix holds a number that is made from the table's name.
working_prefix <- function(source) {
  if (is.null(source$kinds)) {
    add_byte <- function(total, byte) (total * 257 + byte) %% 999983
    bytes <- as.integer(charToRaw(source$from))
    return(sprintf("afcp_%.0f_", Reduce(add_byte, bytes, 0)))
  }
  prefix <- "afcp_"
  while (any(grepl(prefix, tolower(c(source$from, names(source$kinds)))))) {
    prefix <- paste0(prefix, "x_")
  }
  prefix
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
  start <- paste0(query$prefix, role, "_")
  number <- sum(startsWith(as.character(names(query$working)), start)) + 1L
  name <- paste0(start, number)
  query$reads[[name]] <- working_inputs(query, sql)
  query$working[[name]] <- sql
  query$steps[[name]] <- 1L + max(0L, query$steps[query$reads[[name]]])
  name
}

# The working columns that some SQL needs, directly or through one another.
working_inputs <- function(query, sql) {
  found <- gregexpr(paste0(query$prefix, "[a-z_]+_[0-9]+"), sql, perl = TRUE,
                    useBytes = TRUE)
  read <- intersect(unlist(regmatches(sql, found)), names(query$working))
  union(read, unlist(query$reads[read]))
}

define_columns <- function(query, role, sql) {
  vapply(sql, define_column, "", query = query, role = role, USE.NAMES = FALSE)
}

# The whole query as text, with `outputs` after SELECT and `clauses` at its end.
# First, the variables that it reads are checked on a sample of the table.
render_query <- function(query, outputs, clauses = NULL) {
  check_sample(query)
  query_text(query, query$from, outputs, clauses)
}

query_text <- function(query, from, outputs, clauses = NULL) {
  used <- working_inputs(query, c(outputs, clauses))
  is_used <- names(query$working) %in% used
  steps <- split(query$working[is_used], query$steps[is_used])
  names(steps) <- sprintf("%sstep%d", query$prefix, seq_along(steps))
  arrange <- if (isTRUE(query$dialect$is_lateral)) lateral_steps else with_steps
  sql <- c(arrange(query, from, steps, outputs), clauses)
  gsub(sql_break, "\n", paste(sql, collapse = "\n"), fixed = TRUE)
}

select_clause <- function(columns) {
  paste0("SELECT", paste0(sql_break, "  ", indent_sql(columns), collapse = ","))
}

in_brackets <- function(lines) {
  body <- paste0(sql_break, lines, collapse = "")
  paste0("(", indent_sql(body), sql_break, ")")
}

with_steps <- function(query, from, steps, outputs) {
  from <- paste("FROM", c(from, names(steps)), "AS source")
  bodies <- vapply(seq_along(steps), function(i) {
    columns <- c("*", paste(steps[[i]], "AS", names(steps[[i]])))
    in_brackets(c(select_clause(columns), from[i], query$dialect$fence))
  }, "")
  bodies <- paste(names(steps), "AS", bodies, collapse = ", ")
  c(if (length(steps) > 0) paste("WITH", bodies),
    select_clause(outputs), from[length(from)])
}

# PostgreSQL would compute a column again at each use. OFFSET stops that, and in
# a lateral join it still lets a filter on the result use the table's indexes.
lateral_steps <- function(query, from, steps, outputs) {
  bodies <- vapply(steps, function(sql) {
    # The join's cache fails on more than 1,664 mentions of outer columns, so a
    # long step mentions each just once.
    inputs <- if (sum(nchar(sql)) > 10000) {
      sprintf("FROM (SELECT %s) AS source",
              toString(c(query$stored, working_inputs(query, sql))))
    }
    columns <- paste(sql, "AS", names(sql))
    in_brackets(c(select_clause(columns), inputs, "OFFSET 0"))
  }, "")
  c(select_clause(outputs), paste("FROM", from, "AS source"),
    paste("CROSS JOIN LATERAL", bodies, "AS", names(steps), recycle0 = TRUE))
}
