# Reads a column, or a term that is computed from columns, from a data frame.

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
  x <- cut_column(variable, data, data_arg) %||% evaluate_term(
    variable$expr, read_columns(variable, data, data_arg), baseenv(),
    variable$name
  )
  check_column(x, variable$name, .row_names_info(data, 2L))
  x
}

# The usual term is cut() of a plain number, which bands() also becomes. The
# core gives the same factor several times faster. NULL for any other term.
cut_column <- function(variable, data, data_arg) {
  args <- as.list(variable$expr)
  if (!is_plain_cut(args) || variable$columns[[1]]$kind != "numeric") {
    return(NULL)
  }
  x <- read_column(names(variable$columns), data, data_arg)
  levels <- args$labels %||% levels(evaluate_term(
    variable$expr, lapply(variable$columns, \(form) double()), baseenv(),
    variable$name
  ))
  if (rlang::is_bare_numeric(x) && names_each_band(levels, args$breaks)) {
    codes <- cpp_cut_codes(x, as.double(args$breaks), args$right %||% TRUE,
                           args$include.lowest %||% FALSE)
    attributes(codes) <- list(levels = as.vector(levels), class = "factor")
    codes
  }
}

names_each_band <- function(labels, breaks) {
  is.character(labels) && length(labels) == length(breaks) - 1 &&
    !anyNA(labels) && anyDuplicated(labels) == 0
}

is_plain_cut <- function(args) {
  flags <- args[!names(args) %in% c("", "breaks", "labels")]
  identical(args[[1]], quote(cut)) && is.symbol(args[[2]]) &&
    rlang::is_bare_numeric(args$breaks) &&
    isFALSE(is.unsorted(args$breaks, strictly = TRUE)) &&
    all(names(flags) %in% c("right", "include.lowest"),
        vapply(flags, rlang::is_bool, NA))
}

read_columns <- function(variable, data, data_arg) {
  Map(
    function(name, form) {
      conform_column(read_column(name, data, data_arg), form, name)
    },
    names(variable$columns), variable$columns
  )
}

evaluate_term <- function(expr, data, env, name) {
  # These options change how paste(), factor() and cut() spell a number.
  saved <- options(scipen = 100, OutDec = ".")
  on.exit(options(saved))
  # A warning here means that rows were coded as NA in passing.
  with_context(
    tryCatch(
      eval(expr, data, env),
      warning = function(cause) stop(conditionMessage(cause), call. = FALSE)
    ),
    "Can't compute {.code {name}}.", "formula"
  )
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
      c("{.arg {data_arg}} has {length(place)} columns named
         {show_text(name)}.",
        i = "Rename all but one."),
      "duplicate_column"
    )
  }
  x <- .subset2(data, place)
  check_column(x, name, .row_names_info(data, 2L))
  if (inherits(x, "integer64")) column_values(x) else x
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

is_plain_column <- function(x) {
  switch(typeof(x), logical = , integer = , double = , character = TRUE, FALSE)
}

check_column <- function(x, name, n_rows) {
  if (!is_plain_column(x) || length(x) != n_rows || NCOL(x) != 1) {
    abort_afcp(
      c("{show_text(name)} must have one plain value for each row, but is
         {show_object(x)}.",
        i = if (inherits(x, "Surv")) {
          "For censored times, wrap the model in {.fn at_horizon}. It predicts
           whether the event has happened by a time that you choose."
        } else {
          "Use a factor, or a character, logical or numeric vector."
        }),
      "column_type"
    )
  }
}
