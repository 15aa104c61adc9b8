# A variable is read from a data frame: it is the column `name`, or else the
# frozen `expr` of the `columns` that it lists.
column_variable <- function(name) {
  list(name = as_utf8(as.vector(name), "A column name"))
}

variable_columns <- function(variable) {
  if (is.null(variable$expr)) variable$name else names(variable$columns)
}

read_variable <- function(variable, data, data_arg) {
  if (is.null(variable$expr)) {
    return(read_column(variable$name, data, data_arg))
  }
  columns <- Map(
    function(name, form) {
      conform_column(read_column(name, data, data_arg), form, name)
    },
    names(variable$columns), variable$columns
  )
  x <- evaluate_term(variable$expr, columns, baseenv(), variable$name)
  check_column(x, variable$name, nrow(data))
  x
}

read_column <- function(name, data, data_arg) {
  names <- attr(data, "names")
  place <- which(names == name)
  if (length(place) == 0) {
    # Outside a UTF-8 locale, a name's bytes may not be marked as UTF-8.
    names <- as_utf8(as.character(names), "A column name")
    place <- which(names == name)
  }
  if (length(place) == 0) {
    abort_missing_column(name, names, data_arg)
  }
  if (length(place) > 1) {
    abort_afcp(
      c("{.arg {data_arg}} has {length(place)} columns named {show_text(name)}.",
        i = "Rename all but one."),
      "duplicate_column"
    )
  }
  x <- .subset2(data, place)
  check_column(x, name, .row_names_info(data, 2L))
  x
}

abort_missing_column <- function(name, names, data_arg) {
  near <- names[which(utils::adist(name, names, ignore.case = TRUE) <=
                        min(2, nchar(name) %/% 3))]
  abort_afcp(
    c("{.arg {data_arg}} has no column {show_text(name)}.",
      i = if (length(near) > 0) {
        "Did you mean {show_text(near[1])}?"
      } else if (length(names) > 0) {
        "Its columns are {show_text(names, 10)}."
      }),
    "missing_column"
  )
}

check_column <- function(x, name, n_rows) {
  is_usable <- switch(typeof(x),
    logical = , integer = , double = , character = length(x) == n_rows,
    FALSE
  )
  if (!is_usable) {
    abort_afcp(
      c("{show_text(name)} must have one plain value for each row, but is
         {show_object(x)}.",
        i = "Use a factor, or a character, logical or numeric vector."),
      "column_type"
    )
  }
}

# What an expression may rely on in a column. Without it, `age > 9` would change
# its meaning for text, and `as.integer(grade)` for other levels.
column_form <- function(x) {
  if (is.factor(x)) {
    list(kind = "factor", levels = value_text(levels(x)),
         ordered = is.ordered(x))
  } else if (is.numeric(x)) {
    list(kind = "numeric")
  } else {
    list(kind = class(unclass_as_is(x))[1])
  }
}

conform_column <- function(x, form, name) {
  if (form$kind %in% c("factor", "character", "haven_labelled")) {
    text <- value_text(if (is.factor(x)) x else unclass_labelled(x), name)
    if (form$kind != "factor") {
      return(text)
    }
    unseen <- setdiff(text, c(form$levels, NA))
    if (length(unseen) == 0 || !form$ordered) {
      return(factor(text, unique(c(form$levels, unseen)),
                    ordered = form$ordered))
    }
    abort_afcp(
      c("Can't place {show_text(unseen)} among the ordered levels of
         {show_text(name)}.",
        i = "At calibration they were {show_text(form$levels, 10)}."),
      "column_type"
    )
  }
  kind <- column_form(x)$kind
  if (kind != form$kind && !(is.logical(x) && all(is.na(x)))) {
    abort_afcp(
      c("{show_text(name)} was {form$kind} at calibration, but is {kind} here.",
        i = "Convert it, so that it is coded in the same way."),
      "column_type"
    )
  }
  if (form$kind == "numeric") bare_numbers(x) else x
}

unclass_as_is <- function(x) {
  oldClass(x) <- setdiff(oldClass(x), "AsIs")
  drop(x)
}

unclass_labelled <- function(x) {
  if (inherits(x, "haven_labelled")) as.vector(unclass(x)) else x
}

bare_numbers <- function(x) {
  as.double(unclass_labelled(x))
}
