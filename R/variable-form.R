# What an expression may rely on in a column. Without it, `age > 9` would change
# its meaning for text, and `as.integer(grade)` for other levels.
column_form <- function(x) {
  form <- list(kind = column_kind(x))
  if (is.factor(x)) {
    form$levels <- value_text(levels(x))
    form$ordered <- is.ordered(x)
  }
  form
}

column_kind <- function(x) {
  if (is.factor(x)) {
    "a factor"
  } else if (is.numeric(x)) {
    "numeric"
  } else if (inherits(x, "haven_labelled")) {
    "labelled text"
  } else if (inherits(x, "difftime")) {
    paste("a time in", units(x))
  } else if (inherits(x, "Date")) {
    "a date"
  } else {
    class(unclass_as_is(x))[1]
  }
}

conform_column <- function(x, form, name) {
  if (form$kind == "a factor") {
    return(conform_factor(x, form, name))
  }
  is_text <- form$kind == "character"
  if (column_kind(x) != form$kind && !(is_text && is.factor(x))) {
    check_all_missing(x, form, name)
  }
  if (is_text || form$kind == "labelled text") {
    row_text(unclass_labelled(x), name)
  } else if (form$kind == "numeric") {
    bare_numbers(x)
  } else {
    x
  }
}

conform_factor <- function(x, form, name) {
  values <- outcome_values(x, form$levels, show_text(name))
  unseen <- setdiff(values$text, c(form$levels, NA))
  if (length(unseen) > 0 && !column_kind(x) %in% c("a factor", "character")) {
    abort_changed_kind(x, form, name)
  }
  if (length(unseen) > 0 && form$ordered) {
    abort_afcp(
      c("Can't place {show_text(unseen)} among the ordered levels of
         {show_text(name)}.",
        i = "At calibration they were {show_text(form$levels, 10)}."),
      "column_type"
    )
  }
  distinct <- factor(values$text, unique(c(form$levels, unseen)),
                     ordered = form$ordered)
  distinct[as.integer(values$places)]
}

row_text <- function(x, name) {
  values <- distinct_values(x, show_text(name))
  values$text[as.integer(values$places)]
}

# Readers give a column with no values the type logical.
check_all_missing <- function(x, form, name) {
  if (!is.logical(x) || !all(is.na(x))) {
    abort_changed_kind(x, form, name)
  }
}

abort_changed_kind <- function(x, form, name) {
  abort_afcp(
    c("{show_text(name)} was {form$kind} at calibration, but is
       {column_kind(x)} here.",
      i = "Convert it, so that it is coded in the same way."),
    "column_type"
  )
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
