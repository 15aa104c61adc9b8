# Writes a variable, which is a column or a formula term, as SQL.

# A term is a piece of `sql`, and the `kind` of value that it gives. What is NA
# or NaN in R is NULL, and a date is a number of days. A term with few values
# may have `cases`: conditions, `when`, of which the first that holds gives its
# `text`.
new_term <- function(sql, kind, ...) {
  list(sql = sql, kind = kind, ...)
}

# `computed` names those of .label and .pred that the query computes, and does
# not read from the table. `known` are values that a plain column should hold.
sql_variable <- function(query, variable, computed = NULL,
                         known = c(variable$levels, variable$aliases)) {
  context <- list(query = query, variable = variable, computed = computed,
                  depth = 0)
  term <- if (is.null(variable$expr)) {
    plain_column(context, variable$name, known[!is.na(known)])
  } else {
    sql_term(variable$expr, context)
  }
  # An outcome or a weight has `known` values and no levels, and is no group.
  if (length(known) == 0 || !is.null(variable$levels)) {
    check_later(query, variable, computed, term)
  }
  term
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
    logical = ifelse(as.logical(x), sql_true, sql_false),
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
  context$depth <- context$depth + 1
  term <- translate(name, as.list(expr)[-1], context)
  if (context$depth %% most_sql_depth == 0) {
    term$sql <- define_column(context$query, "value", term$sql)
  }
  term
}

constant_term <- function(x, context) {
  kind <- sub("integer", "numeric", sql_kind(x))
  if (length(x) != 1 || !kind %in% c("text", "logical", "numeric", "date")) {
    refuse_sql_term(paste0("It holds ", show_object(x), "."), context)
  }
  new_term(sql_literal(x, kind, context$query$dialect), kind, value = x)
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
