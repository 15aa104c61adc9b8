# Gives a column of new rows the type and levels that it had at calibration.

# What an expression may rely on in a column. Without it, `age > 9` would change
# its meaning for text, and `as.integer(grade)` for other levels.
column_form <- function(x) {
  form <- list(kind = column_kind(x))
  if (is.factor(x)) {
    form$levels <- value_text(levels(x))
    form$ordered <- is.ordered(x)
  }
  form$labels <- value_labels(x)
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
  check_same_codes(value_labels(x), form$labels, name)
  is_text <- form$kind == "character"
  if (column_kind(x) != form$kind && !(is_text && is.factor(x))) {
    check_all_missing(x, form, name)
  }
  if (is_text || form$kind == "labelled text") {
    row_text(column_values(x), name)
  } else if (form$kind == "numeric") {
    bare_numbers(x)
  } else {
    x
  }
}

conform_factor <- function(x, form, name) {
  recoded <- recode_factor(x, form$levels, name, form$ordered)
  unseen <- setdiff(levels(recoded), form$levels)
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
  factor(recoded, unique(levels(recoded)))
}

# Any column as a factor of `levels`, matched by text. Other values come after.
recode_factor <- function(x, levels, name, ordered = FALSE) {
  coded <- if (is.character(levels)) known_codes(x, levels)
  if (is.null(coded)) {
    known <- value_text(levels, "The model")
    values <- outcome_values(x, known, paste("Column", show_text(name)))
    unseen <- setdiff(values$text, c(known, NA))
    coded <- list(places = values$places,
                  codes = match(values$text, c(known, unseen)))
    levels <- c(levels, unseen)
  }
  codes <- coded$codes[as.integer(coded$places)]
  attributes(codes) <- list(levels = levels,
                            class = c(if (ordered) "ordered", "factor"))
  codes
}

row_text <- function(x, name) {
  values <- distinct_values(x, show_text(name))
  values$text[as.integer(values$places)]
}

# A term reads a labelled column by its codes, so they must keep their meaning.
check_same_codes <- function(labels, before, name) {
  shared <- intersect(names(labels), names(before))
  changed <- shared[which(labels[shared] != before[shared])]
  if (length(changed) > 0) {
    abort_afcp(
      c("In {show_text(name)}, {show_text(changed)} had other codes at
         calibration.",
        i = "Convert the column with {.fn haven::as_factor}, there and here."),
      "column_type"
    )
  }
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

# Gives each predictor its training `levels`, matched by text, since many
# models read only a factor's codes. `classes` says which were ordered.
restore_levels <- function(data, levels, classes = NULL, allow_new = FALSE) {
  for (name in intersect(names(Filter(is.character, levels)), names(data))) {
    known <- levels[[name]]
    data[[name]] <- recode_factor(data[[name]], known, name,
                                  name %in% names(which(classes == "ordered")))
    unseen <- levels(data[[name]])[-seq_along(known)]
    if (length(unseen) > 0 && !allow_new) {
      abort_afcp(
        c("Column {show_text(name)} has values that the model never saw:
           {show_text(unseen)}.",
          i = "The model knows {show_text(known)}.",
          i = "Recode the others, or train the model on rows that have them."),
        "model_levels"
      )
    }
  }
  data
}
