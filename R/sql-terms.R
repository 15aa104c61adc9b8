# A variable as a term of SQL that gives what R gives. A term that is NA or NaN
# in R is NULL, and a date is a number of days. One with few values may have
# `cases`: conditions, `when`, of which the first that holds gives its `text`.
# `answers` are those of .label and .pred that are no columns of the table.
sql_variable <- function(query, variable, answers = NULL,
                         known = c(variable$levels, variable$aliases)) {
  context <- list(query = query, variable = variable, answers = answers)
  if (is.null(variable$expr)) {
    return(plain_column(context, variable$name, known))
  }
  sql_term(variable$expr, context)
}

find_column <- function(context, name) {
  if (name %in% context$answers) {
    context$query$answers[[name]]()
  } else {
    table_column(context$query, name)
  }
}

# A column whose values are matched with the `known` ones by their text.
plain_column <- function(context, name, known) {
  query <- context$query
  term <- find_column(context, name)
  if (!is.null(term$cases)) {
    return(term)
  }
  known <- known[!is.na(known)]
  spelt <- Filter(function(kind) all(spells_value(known, kind)),
                  if (length(known) > 0) c("logical", "date", "numeric"))
  spelt <- c(spelt, "text")[1]
  if (term$kind == "unknown" || term$kind %in% stand_ins(spelt, query)) {
    term$kind <- spelt
  }
  if (!term$kind %in% c("text", "logical", "integer", "numeric", "date")) {
    abort_column_kind(name, term$kind, "text, logical, numeric or a date")
  }
  if (isTRUE(query$dialect$is_untyped) && term$kind == "numeric") {
    # SQLite has no NaN, and a bare column matches numerals in text too.
    return(term)
  }
  read_as(query, term$sql, term$kind)
}

# The kinds of column that hold this `kind`, where an engine has no type for it.
stand_ins <- function(kind, query) {
  if (isTRUE(query$dialect$is_untyped)) {
    switch(kind, logical = "integer", date = c("text", "integer", "numeric"))
  }
}

read_as <- function(query, column, kind) {
  dialect <- query$dialect
  switch(kind,
    numeric = numeric_term(query, sprintf(dialect$double, column)),
    text = new_term(sprintf(dialect$text, column), kind),
    date = new_term(sprintf(dialect$days, column), kind),
    new_term(column, kind)
  )
}

numeric_term <- function(query, sql) {
  sql <- sprintf(query$dialect$nan_as_null, sql)
  new_term(define_column(query, "value", sql), "numeric")
}

cases_term <- function(when, text, dialect, levels = text, overlap = "none") {
  new_term(sql_case(when, sql_literal(text, "text", dialect)), "text",
           cases = list(when = when, text = text, overlap = overlap),
           levels = levels)
}

# `x` holds values of the `kind`, or their text.
sql_literal <- function(x, kind, dialect) {
  sql <- switch(kind,
    text = dialect$string(as.character(x)),
    logical = as.character(x),
    date = sql_number(as.Date(x), dialect),
    sql_number(x, dialect)
  )
  replace(sql, is.na(x), "NULL")[seq_along(x)]
}

sql_term <- function(expr, context) {
  if (is.symbol(expr)) {
    return(column_term(as.character(expr), context))
  }
  if (!is.call(expr)) {
    return(constant_term(expr, context))
  }
  name <- rlang::call_name(expr)
  translate <- sql_translation(name, context$variable)
  if (is.null(translate)) {
    refuse_sql_term(paste0("afcp has no exact SQL for ", name, "()."), context)
  }
  translate(name, as.list(expr)[-1], context)
}

constant_term <- function(x, context) {
  kind <- sub("integer", "numeric", sql_kind(x))
  if (length(x) != 1 || !kind %in% c("text", "logical", "numeric", "date")) {
    refuse_sql_term(paste0("It holds ", show_object(x), "."), context)
  }
  new_term(sql_literal(x, kind, context$query$dialect), kind, value = x)
}

# The column as the kind of vector that it was at calibration.
column_term <- function(name, context) {
  query <- context$query
  form <- context$variable$columns[[name]]
  term <- find_column(context, name)
  kind <- switch(form$kind,
    "a factor" = , character = , "labelled text" = "text",
    "a date" = "date",
    logical = , numeric = form$kind,
    refuse_sql_term(paste0(show_text(name), " is ", form$kind, "."), context)
  )
  serves <- c(kind, "unknown", stand_ins(kind, query),
              if (kind == "numeric" || !is.null(form$levels)) "integer")
  if (!term$kind %in% serves) {
    abort_column_kind(name, term$kind, paste0(kind, ", as at calibration"))
  }
  term <- if (kind == "numeric" && term$kind == "integer") {
    new_term(sprintf(query$dialect$double, term$sql), kind, integer = term$sql)
  } else {
    read_as(query, term$sql, kind)
  }
  term$levels <- form$levels
  with_plain_numerals(term, query)
}

# R reads a factor's level "1e+05" as "100000", but a table holds it as it was.
with_plain_numerals <- function(term, query) {
  levels <- as.character(term$levels)
  spelt <- as.character(suppressWarnings(as.numeric(levels)))
  differs <- which(spelt != levels & value_text(spelt) == levels)
  if (length(differs) > 0) {
    string <- query$dialect$string
    term$sql <- sql_case(string(spelt[differs]), string(levels[differs]),
                         term$sql, subject = term$sql)
  }
  term
}

refuse_sql_term <- function(reason, context) {
  abort_afcp(
    c("Can't compute {.code {context$variable$name}} in a database.",
      x = "{reason}",
      i = "Make it a column, both in the calibration rows and in the table. See
           {.help afcp::as_sql} for the terms that work."),
    "sql_term"
  )
}
