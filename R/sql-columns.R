# Reads a table's column in SQL as the same values that R would get from it.

# The column as it is stored. Its kind is "unknown" if the table can't be seen.
table_column <- function(query, name) {
  check_sql_names(name, query$dialect)
  if (!is.null(query$kinds) && !name %in% names(query$kinds)) {
    abort_missing_column(name, names(query$kinds), query$arg)
  }
  # SQLite would read an unknown name with no table before it as a string.
  sql <- paste0("source.", sql_name(name, query$dialect))
  query$stored <- union(query$stored, sql)
  new_term(sql, query$kinds[[name]] %||% "unknown")
}

find_column <- function(context, name) {
  if (name %in% context$computed) {
    context$query$computed[[name]]()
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
  spelt <- Filter(function(kind) all(spells_value(known, kind)),
                  if (length(known) > 0) c("logical", "date", "numeric"))
  spelt <- c(spelt, "text")[1]
  if (term$kind == "unknown" && !is.null(context$variable$levels) &&
        !is.null(query$dialect$is_number)) {
    if (spelt != "date") {
      return(any_type_as_text(context, term$sql, known))
    }
    if (!isTRUE(query$dialect$is_untyped)) {
      term$sql <- sprintf("CAST(%s AS DATE)", term$sql)
    }
  }
  kind <- if (can_hold(term$kind, spelt, query)) spelt else term$kind
  if (!kind %in% c("text", "logical", "integer", "numeric", "date")) {
    abort_column_kind(name, kind, "text, logical, numeric or a date")
  }
  read_as(context, term$sql, kind)
}

# Calibration's "1" may be stored as text or as a number, and its "TRUE" as text
# or as a logical value. This reads a column of any of those types as text.
any_type_as_text <- function(context, column, known) {
  dialect <- context$query$dialect
  text <- read_as(context, column, "text")$sql
  # A double can't tell longer integers apart, but their text can.
  is_long <- grepl("^-?[0-9]{16}", known)
  numerals <- known[spells_value(known, "numeric") & !is_long]
  if (length(numerals) > 0) {
    is_number <- sprintf(dialect$is_number, column)
    number <- sql_case(is_number, sprintf(dialect$numeric, column))
    number <- numeric_term(context$query, number)
    text <- sql_case(c(sql_has_text(number, numerals, dialect),
                       paste(is_number, "AND", number$sql, "IS NULL")),
                     c(dialect$string(numerals), "NULL"), text)
  } else if (all(spells_value(known, "logical"))) {
    spelt <- sprintf(dialect$text, c(sql_true, sql_false))
    text <- sql_case(spelt, c("'TRUE'", "'FALSE'"), text, subject = text)
  } else {
    return(new_term(text, "text"))
  }
  new_term(define_column(context$query, "value", text), "text")
}

# Whether a column that is `stored` as one kind can hold values of this `kind`.
# SQLite has no type for logical values or dates, and enforces none.
can_hold <- function(stored, kind, query) {
  numbers <- c("integer", "numeric")
  stored %in% c(kind, "unknown", if (isTRUE(query$dialect$is_untyped)) {
    switch(kind, logical = , numeric = numbers, date = c("text", numbers))
  })
}

# A row whose value can't be read as this `kind` gets no result at all: it would
# be wrong to give it the threshold of a missing value.
read_as <- function(context, column, kind) {
  query <- context$query
  sql <- read_stored(column, kind, query$dialect,
                     keeps_padding(context$variable))
  if (!is.null(query$dialect$can_read[[kind]])) {
    is_readable <- sprintf("(%s IS NULL OR %s IS NOT NULL)", column, sql)
    query$readable[[context$variable$name]] <-
      union(query$readable[[context$variable$name]], is_readable)
  }
  if (kind == "numeric") numeric_term(query, sql) else new_term(sql, kind)
}

read_stored <- function(column, kind, dialect, is_padded = FALSE) {
  padded <- if (kind == "text" && is_padded) dialect$padded_text
  sql <- sprintf(padded %||% dialect[[kind]] %||% "%s", column)
  test <- dialect$can_read[[kind]]
  if (is.null(test)) sql else sql_case(sprintf(test, column), sql)
}

# A fit that was calibrated on "F" should find it in a column of type CHAR(6),
# and so should one that was calibrated on that column's own "F     ".
keeps_padding <- function(variable) {
  is.null(variable$levels) ||
    any(endsWith(calibrated_text(variable), " "), na.rm = TRUE)
}

# The text that a variable expects in its columns.
calibrated_text <- function(variable) {
  as.character(c(variable$levels, variable$aliases, unlist(variable$compared),
                 unlist(lapply(variable$columns, `[[`, "levels"))))
}

# A column that a term reads, as the kind of vector that it was at calibration.
column_term <- function(name, context) {
  query <- context$query
  form <- context$variable$columns[[name]]
  term <- find_column(context, name)
  kind <- calibrated_kind(form)
  if (is.null(kind)) {
    refuse_sql_term(paste0(show_text(name), " is ", form$kind, "."), context)
  }
  is_code <- term$kind == "integer" &&
    (kind == "numeric" || !is.null(form$levels))
  if (!is_code && !can_hold(term$kind, kind, query)) {
    abort_column_kind(name, term$kind, paste0(kind, ", as at calibration"))
  }
  term <- if (is_code && kind == "numeric" && is.null(query$dialect$can_read)) {
    new_term(sprintf(query$dialect$double, term$sql), kind, integer = term$sql)
  } else {
    read_as(context, term$sql, kind)
  }
  term$levels <- form$levels
  with_plain_numerals(term, query$dialect)
}

calibrated_kind <- function(form) {
  switch(form$kind,
    "a factor" = , character = , "labelled text" = "text",
    "a date" = "date",
    logical = , numeric = form$kind
  )
}

# R reads a factor's level "1e+05" as "100000", but a table holds it as it was.
with_plain_numerals <- function(term, dialect) {
  levels <- as.character(term$levels)
  spelt <- scientific_text(levels)
  differs <- which(!is.na(spelt))
  term$sql <- sql_case(dialect$string(spelt[differs]),
                       dialect$string(levels[differs]), term$sql,
                       subject = term$sql)
  term
}

# The text, such as "1e+05", that value_text() turns into each numeral; or NA.
scientific_text <- function(text) {
  number <- suppressWarnings(as.numeric(text))
  spelt <- sub("\\.?0*e", "e", sprintf("%.14e", number))
  ifelse(spelt != text & value_text(spelt) == text, spelt, NA_character_)
}

abort_column_kind <- function(name, kind, expected) {
  abort_afcp(
    c("{show_text(name)} must be {expected}, but is {kind} in the database.",
      i = "Convert it with {.fn mutate}, or in a view."),
    "column_type"
  )
}
