# Fixes a formula's term at calibration, so that it reads one row at a time.

# Functions whose result for a row depends on that row alone. In these, any
# argument may vary by row, and the others must be single values.
row_functions <- c(
  "(", "I", "+", "-", "*", "/", "^", "%%", "%/%", "==", "!=", "<", "<=", ">",
  ">=", "!", "&", "|", "xor", "ifelse", "is.na", "is.finite", "pmin", "pmax",
  "abs", "sign", "sqrt", "exp", "expm1", "log", "log1p", "log2", "log10",
  "sin", "cos", "asin", "asinh", "atan", "tanh", "round", "signif", "floor",
  "ceiling", "trunc", "as.character", "as.numeric", "as.double", "as.integer",
  "as.logical", "paste", "paste0", "substr", "substring", "nchar", "nzchar",
  "tolower", "toupper", "trimws", "startsWith", "endsWith", "grepl", "sub",
  "gsub"
)

# In these only `x` varies by row; the rest are tables, such as breaks.
lookup_functions <- list(
  cut = cut.default, findInterval = findInterval, "%in%" = `%in%`,
  match = match, factor = factor, as.factor = factor, ordered = factor
)

# Rewrites `expr` so that it needs only base R and one row at a time: all else
# is replaced by its value now. `arg` is where the expression came from.
freeze_variable <- function(expr, data, env, arg) {
  if (is.symbol(expr)) {
    return(column_variable(as.character(expr)))
  }
  context <- list(name = as_utf8(deparse1(expr)), data = data,
                  env = env %||% baseenv(), arg = arg)
  frozen <- freeze(with_kept_values(expr, context$env), context,
                   is_outermost = TRUE)
  if (!is.language(frozen)) {
    refuse_term("It does not read a column of the data row by row.", context)
  }
  variable <- frozen_variable(frozen, context)
  variable$compared <- compared_text(frozen)
  variable
}

frozen_variable <- function(frozen, context) {
  used <- as_utf8(all.vars(frozen))
  columns <- lapply(used, function(name) {
    column_form(read_column(name, context$data, "data"))
  })
  list(name = context$name, expr = frozen,
       columns = stats::setNames(columns, used))
}

# The values of a part of the term, for the calibration rows or some of them.
frozen_values <- function(frozen, context, rows = NULL) {
  if (!is.language(frozen)) {
    return(frozen)
  }
  variable <- frozen_variable(frozen, context)
  columns <- read_columns(variable, context$data, "data")
  if (!is.null(rows)) {
    columns <- lapply(columns, `[`, rows)
  }
  evaluate_term(frozen, columns, baseenv(), context$name)
}

freeze <- function(expr, context, is_outermost = FALSE) {
  if (is.symbol(expr) && as.character(expr) %in% names(context$data)) {
    return(expr)
  }
  if (is_bands_call(expr, context$env)) {
    return(freeze_bands(expr, context))
  }
  name <- base_function_name(expr, context$env)
  if (name %in% names(lookup_functions)) {
    return(freeze_lookup(expr, name, context, is_outermost))
  }
  # The codes of an interaction depend on the other rows; its text does not.
  if (!name %in% c(row_functions, if (is_outermost) "interaction")) {
    return(freeze_constant(expr, context))
  }
  freeze_row_call(expr, name, context, is_outermost)
}

freeze_row_call <- function(expr, name, context, is_outermost) {
  args <- lapply(as.list(expr)[-1], freeze, context,
                 is_outermost && name %in% c("(", "I"))
  if (!any(vapply(args, is.language, NA))) {
    return(freeze_constant(expr, context))
  }
  args <- steady_arguments(name, with_label_codes(name, args, context), context)
  frozen <- as.call(c(as.symbol(name), args))
  # Such as paste(collapse =), or ifelse() with one test for all rows.
  if (length(frozen_values(frozen, context, c(1, 1))) != 2) {
    refuse_dependent(expr, context)
  }
  if (name == "ifelse") with_fixed_type(frozen, context) else frozen
}

freeze_lookup <- function(expr, name, context, is_outermost) {
  args <- as.list(with_context(
    match.call(lookup_functions[[name]], expr),
    "Can't compute {.code {context$name}}.", "formula"
  ))[-1]
  x <- freeze(args[["x"]], context)
  if (!is.language(x)) {
    return(freeze_constant(expr, context))
  }
  x <- steady_arguments(name, list(x), context)[[1]]
  tables <- lapply(args[rlang::names2(args) != "x"], freeze_constant, context)
  tables <- with_label_codes(name, c(x, tables), context)[-1]

  if (name == "cut") {
    tables$breaks <- fixed_breaks(x, tables$breaks, context)
  } else if (identical(lookup_functions[[name]], factor)) {
    tables$levels <- tables$levels %||%
      fixed_levels(name, x, tables, context, is_outermost)
  }
  as.call(c(as.symbol(if (name == "as.factor") "factor" else name), x, tables))
}

# Levels taken from the data matter once they are relabelled or used further.
fixed_levels <- function(name, x, tables, context, is_outermost) {
  if (is.null(tables$labels)) {
    if (is_outermost) {
      return(NULL)
    }
    check_summary_allowed(context)
  }
  tables$labels <- NULL
  levels(frozen_values(as.call(c(as.symbol(name), x, tables)), context))
}

# The breaks that cut() would choose for a number of intervals.
fixed_breaks <- function(x, breaks, context) {
  if (!is.numeric(frozen_values(x, context, 1))) {
    refuse_text_term("It cuts values that are not numbers.", list(x), context)
  }
  if (length(breaks) != 1) {
    return(breaks)
  }
  ends <- suppressWarnings(range(frozen_values(x, context), na.rm = TRUE))
  if (!is.numeric(breaks) || !all(is.finite(c(breaks, ends))) ||
        !(breaks >= 2 && diff(ends) > 0)) {
    refuse_term("Its breaks can't be fixed in advance.", context)
  }
  check_summary_allowed(context)
  breaks <- seq.int(ends[1], ends[2], length.out = as.integer(breaks + 1))
  breaks[c(1, length(breaks))] <- ends + c(-1, 1) * diff(ends) / 1000
  breaks
}

freeze_constant <- function(expr, context) {
  columns <- names(context$data)
  if (is.symbol(expr)) {
    check_name_known(as.character(expr), columns, context$env)
  }
  value <- evaluate_term(expr, as.list(context$data), context$env, context$name)
  if (!is.atomic(value) && !is.null(value)) {
    refuse_term(paste0("`", deparse1(expr), "` is not a plain vector."),
                context)
  }
  if (any(all.vars(expr) %in% columns)) {
    if (NROW(value) == nrow(context$data)) {
      refuse_dependent(expr, context)
    }
    check_summary_allowed(context)
  }
  if (is.character(value)) as_utf8(value, "The formula") else value
}

# A name that is unknown, or only a function's, was meant for a column.
check_name_known <- function(name, columns, env) {
  if (!name %in% columns &&
        (name == "" || is.function(get0(name, env, ifnotfound = c)))) {
    abort_missing_column(name, columns, "data")
  }
}

refuse_dependent <- function(expr, context) {
  refuse_term(
    paste0("`", deparse1(expr), "` may depend on the other rows, so new rows",
           " could be coded differently."),
    context
  )
}

# The model took its outcome's summaries from the training rows, which are gone.
check_summary_allowed <- function(context) {
  if (context$arg == "outcome") {
    refuse_term("It depends on the rows that it is computed from.", context)
  }
}

# The name of the base function that `expr` calls, or "".
base_function_name <- function(expr, env) {
  if (!rlang::is_call_simple(expr)) {
    return("")
  }
  name <- rlang::call_name(expr)
  package <- rlang::call_ns(expr)
  found <- get0(name, env, mode = "function")
  is_base <- if (is.null(package)) {
    # Matrix and its like turn base functions into S4 generics.
    identical(found, get0(name, baseenv())) || isS4(found)
  } else {
    package == "base"
  }
  if (is_base) name else ""
}

refuse_term <- function(reason, context, remedy = NULL) {
  is_outcome <- context$arg == "outcome"
  role <- switch(context$arg, outcome = "the outcome", by = "a term",
                 "an attribute")
  remedy <- remedy %||% paste0(
    "Add it to the data as a column, computed in the same way ",
    if (is_outcome) "as in training" else "for all rows",
    ", and name that column in `", context$arg, "`."
  )
  abort_afcp(
    c("Can't use {.code {context$name}} as {role}.", x = "{reason}",
      i = "{remedy}"),
    "formula"
  )
}
