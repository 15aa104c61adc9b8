# Reads a network's formula, and evaluates its variables.

# The outcome and the inputs as bare expressions, which capture no environment.
parse_mlp_formula <- function(formula, data) {
  check_supplied(formula)
  if (!inherits(formula, "formula") || length(formula) != 3) {
    abort_argument(formula, "formula", "a formula such as `label ~ x + z`")
  }
  terms <- with_context(stats::terms(formula, data = data),
                        "Can't read {.arg formula}.", "formula")
  if (!is.null(attr(terms, "offset"))) {
    abort_afcp("{.arg formula} can't have an offset.", "formula")
  }
  variables <- as.list(attr(terms, "variables"))[-1]
  used <- if (length(attr(terms, "term.labels")) > 0) {
    setdiff(which(rowSums(attr(terms, "factors")) > 0), 1)
  }
  if (length(used) == 0) {
    abort_afcp("{.arg formula} must have an input on its right side.",
               "formula")
  }
  inputs <- variables[used]
  names(inputs) <- vapply(inputs, deparse1, character(1))
  list(outcome = formula[[2]], inputs = inputs)
}

# The columns that the expressions read. Any other name must be one of R's own
# constants, as a variable of the caller's would be lost by saveRDS().
mlp_columns <- function(expressions, data) {
  used <- unique(unlist(lapply(expressions, all.vars)))
  constants <- c("pi", "T", "F", "letters", "LETTERS", "month.abb",
                 "month.name")
  setdiff(used, setdiff(constants, names(data)))
}

check_mlp_columns <- function(columns, data, arg) {
  for (name in setdiff(columns, names(data))) {
    abort_missing_column(name, names(data), arg)
  }
  repeated <- intersect(columns, names(data)[duplicated(names(data))])
  if (length(repeated) > 0) {
    abort_afcp(
      "{.arg {arg}} has more than one column named {show_text(repeated)}.",
      "duplicate_column"
    )
  }
}

evaluate_mlp_variable <- function(expression, data, arg) {
  name <- deparse1(expression)
  values <- with_context(
    eval(expression, data, globalenv()),
    "Can't evaluate {.var {name}} in {.arg {arg}}.", "formula"
  )
  if (!is_number_input(values) && !is_level_input(values)) {
    abort_afcp(
      c("{.var {name}} in {.arg {arg}} must be numeric, logical, text or a
         factor, not {show_object(values)}.",
        i = "Convert it, for example with {.fn as.numeric} or {.fn factor}."),
      "column_type"
    )
  }
  if (NROW(values) != nrow(data)) {
    abort_afcp(
      "{.var {name}} must have one value for each of the {nrow(data)} row{?s}
       of {.arg {arg}}, not {NROW(values)}.",
      "formula"
    )
  }
  if (is_number_input(values) && any(is.infinite(values))) {
    rows <- which(rowSums(is.infinite(as_number_matrix(values))) > 0)
    abort_afcp(
      c("{.var {name}} is infinite in {show_rows(rows)} of {.arg {arg}}.",
        i = "Correct or remove those values."),
      "infinite_values"
    )
  }
  values
}

is_number_input <- function(values) {
  is.numeric(values) && length(dim(values)) <= 2 && NCOL(values) > 0
}

is_level_input <- function(values) {
  (is.factor(values) || is.character(values) || is.logical(values)) &&
    length(dim(values)) <= 1
}

as_number_matrix <- function(values) {
  matrix(as.double(values), NROW(values), NCOL(values))
}

evaluate_training_variable <- function(expression, data) {
  values <- evaluate_mlp_variable(expression, data, "data")
  absent <- if (is_number_input(values)) {
    rowSums(is.na(as_number_matrix(values))) > 0
  } else {
    is.na(as.character(values))
  }
  check_complete(which(absent), show_text(deparse1(expression)))
  values
}
