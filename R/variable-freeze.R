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
  context <- list(name = as_utf8(deparse1(expr)), data = as.list(data),
                  n_rows = nrow(data), env = env %||% baseenv(), arg = arg)
  frozen <- freeze(expr, context, is_outermost = TRUE)
  used <- as_utf8(all.vars(frozen))
  if (length(used) == 0) {
    refuse_term("It uses no column of the data.", context)
  }
  columns <- lapply(used, function(name) {
    column_form(read_column(name, data, "data"))
  })
  list(name = context$name, expr = frozen,
       columns = stats::setNames(columns, used))
}

freeze <- function(expr, context, is_outermost = FALSE) {
  if (is.symbol(expr) && as.character(expr) %in% names(context$data)) {
    return(expr)
  }
  name <- base_function_name(expr, context$env)
  if (name %in% names(lookup_functions)) {
    return(freeze_lookup(expr, name, context, is_outermost))
  }
  # The codes of an interaction depend on the other rows; its text does not.
  if (!name %in% c(row_functions, if (is_outermost) "interaction")) {
    return(freeze_constant(expr, context))
  }
  args <- lapply(as.list(expr)[-1], freeze, context,
                 is_outermost && name %in% c("(", "I"))
  varies <- vapply(args, is.language, NA)
  if (!any(varies)) {
    return(freeze_constant(expr, context))
  }
  if (any(lengths(args[!varies]) > 1)) {
    refuse_term("It pairs rows by position with values from outside the data.",
                context)
  }
  as.call(c(as.symbol(name), args))
}

freeze_lookup <- function(expr, name, context, is_outermost) {
  args <- as.list(with_context(
    match.call(lookup_functions[[name]], expr),
    "Can't compute {.code {context$name}}.", "formula"
  ))[-1]
  is_x <- rlang::names2(args) == "x"
  x <- freeze(args[["x"]], context)
  if (!is.language(x)) {
    return(freeze_constant(expr, context))
  }
  tables <- lapply(args[!is_x], freeze_constant, context)
  values <- evaluate_term(args[["x"]], context$data, context$env, context$name)

  if (name == "cut") {
    tables$breaks <- fixed_breaks(values, tables$breaks, context)
  }
  # Levels taken from the data matter once they are relabelled or used further.
  if (name %in% c("factor", "as.factor", "ordered") && is.null(tables$levels) &&
        (!is_outermost || !is.null(tables$labels))) {
    tables$levels <- levels(factor(values))
  }
  as.call(c(as.symbol(if (name == "as.factor") "factor" else name), x, tables))
}

# The breaks that cut() would choose for a number of intervals.
fixed_breaks <- function(values, breaks, context) {
  if (is.numeric(values) && length(breaks) != 1) {
    return(breaks)
  }
  ends <- if (is.numeric(values)) suppressWarnings(range(values, na.rm = TRUE))
  if (!is.numeric(breaks) || !isTRUE(breaks >= 2 && diff(ends) > 0) ||
        !all(is.finite(ends))) {
    refuse_term("Its breaks can't be fixed in advance.", context)
  }
  check_summary_allowed(context)
  breaks <- seq.int(ends[1], ends[2], length.out = as.integer(breaks + 1))
  breaks[c(1, length(breaks))] <- ends + c(-1, 1) * diff(ends) / 1000
  breaks
}

freeze_constant <- function(expr, context) {
  if (is.symbol(expr)) {
    name <- as.character(expr)
    if (!name %in% names(context$data) &&
          (name == "" || is.function(get0(name, context$env, ifnotfound = c)))) {
      abort_missing_column(name, names(context$data), "data")
    }
  }
  value <- evaluate_term(expr, context$data, context$env, context$name)
  uses_data <- any(all.vars(expr) %in% names(context$data))
  if (!(is.atomic(value) || is.null(value)) ||
        (uses_data && NROW(value) == context$n_rows)) {
    refuse_term(
      paste0("`", deparse1(expr), "` may depend on the other rows, so new rows",
             " could be coded differently."),
      context
    )
  }
  if (uses_data) {
    check_summary_allowed(context)
  }
  value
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

# A warning here means that rows were coded as NA in passing.
evaluate_term <- function(expr, data, env, name) {
  with_context(
    tryCatch(
      eval(expr, data, env),
      warning = function(cause) stop(conditionMessage(cause), call. = FALSE)
    ),
    "Can't compute {.code {name}}.", "formula"
  )
}

refuse_term <- function(reason, context) {
  abort_afcp(
    c("Can't use {.code {context$name}} as
       {if (context$arg == 'outcome') 'the outcome' else 'an attribute'}.",
      x = "{reason}",
      i = "Add it to the data as a column, computed in the same way for all
           rows, and name that column in {.arg {context$arg}}."),
    "formula"
  )
}
