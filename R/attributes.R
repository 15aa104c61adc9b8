# An attribute has a `name`, and the `variables` that it crosses: usually one.
as_attributes <- function(sensitive, data, outcome = NULL, required = TRUE) {
  outcome_columns <- variable_columns(outcome)
  attributes <- if (inherits(sensitive, "formula")) {
    formula_attributes(sensitive, data, outcome_columns)
  } else if (is.null(sensitive) || (is.character(sensitive) &&
                                      !anyNA(sensitive))) {
    lapply(as.vector(sensitive), function(name) {
      new_attribute(list(column_variable(name)))
    })
  } else {
    abort_argument(sensitive, "sensitive",
                   "column names or a one-sided formula")
  }
  if (required && length(attributes) == 0) {
    abort_afcp(
      c("{.arg sensitive} must name at least one attribute.",
        i = "To calibrate without groups, use {.fn marginal}."),
      "argument"
    )
  }
  check_attributes(attributes, outcome_columns)
  attributes
}

new_attribute <- function(variables) {
  names <- vapply(variables, `[[`, "", "name")
  list(name = paste(names, collapse = ":"), variables = unname(variables))
}

formula_attributes <- function(formula, data, outcome_columns) {
  if (!rlang::is_formula(formula, lhs = FALSE)) {
    abort_afcp(
      c("{.arg sensitive} must be a formula with no left side.",
        i = "Write it as {.code ~ sex + race}, and name the outcome in
             {.arg outcome}."),
      "formula"
    )
  }
  # A column with no name, as read from write.csv()'s row names, is no term.
  is_offered <- !names(data) %in% c(outcome_columns, "", NA)
  terms <- with_context(
    stats::terms(formula, keep.order = TRUE,
                 data = as.list(data)[is_offered]),
    c("Can't read the formula in {.arg sensitive}.",
      i = "Put a calculation inside {.fn I}, as in {.code ~ I(age / 10 > 4)}."),
    "formula"
  )
  if (!is.null(attr(terms, "offset"))) {
    abort_afcp(
      c("{.arg sensitive} can't hold an {.fn offset}.",
        i = "Give each attribute as a term of its own."),
      "formula"
    )
  }
  expressions <- as.list(attr(terms, "variables"))[-1]
  lapply(expressions, check_one_term, names(data))
  crossed <- attr(terms, "factors")
  lapply(seq_along(attr(terms, "term.labels")), function(term) {
    new_attribute(lapply(expressions[crossed[, term] > 0], freeze_variable,
                         data, environment(formula), "sensitive"))
  })
}

# These bind less tightly than `+`, so `~ a + b > 70` is `~ I(a + b > 70)`.
loose_operators <- c("<", "<=", ">", ">=", "==", "!=", "!", "&", "|")

check_one_term <- function(expr, columns) {
  joins_terms <- function(part) {
    if (rlang::is_call(part, c(loose_operators, "-"))) {
      return(any(vapply(as.list(part)[-1], joins_terms, NA)))
    }
    rlang::is_call(part, c("+", "*", ":"), n = 2) &&
      any(all.vars(part) %in% columns)
  }
  if (joins_terms(expr)) {
    abort_afcp(
      c("R reads {.code {deparse1(expr)}} in {.arg sensitive} as one
         attribute.",
        i = "Put each condition inside {.fn I}, as in
             {.code ~ sex + I(age > 70)}.",
        i = "If one attribute is meant, put all of it inside {.fn I}."),
      "formula"
    )
  }
}

check_attributes <- function(attributes, outcome_columns) {
  names <- vapply(attributes, `[[`, "", "name")
  if (anyDuplicated(names) > 0) {
    abort_afcp(
      c("{.arg sensitive} names {show_text(unique(names[duplicated(names)]))}
         more than once.",
        i = "Give each attribute once, by its name and not by its values."),
      "argument"
    )
  }
  variables <- unlist(lapply(attributes, `[[`, "variables"), recursive = FALSE)
  used <- unlist(lapply(variables, variable_columns))
  if (length(outcome_columns) == 1 && outcome_columns %in% used) {
    abort_afcp(
      c("{.arg sensitive} can't use the outcome, {show_text(outcome_columns)},
         which is unknown for new rows.",
        i = "For coverage of each label, use {.code by_label = TRUE}."),
      "conflict"
    )
  }
}

count_groups <- function(attribute) {
  if (length(attribute$variables) == 1) {
    length(attribute$variables[[1]]$levels)
  } else {
    NROW(attribute$combinations)
  }
}

# As reports show them. A missing value is NA, except within an intersection.
group_names <- function(attribute) {
  if (length(attribute$variables) == 1) {
    return(quote_group(as.character(attribute$variables[[1]]$levels)))
  }
  parts <- lapply(seq_along(attribute$variables), function(i) {
    levels <- attribute$variables[[i]]$levels
    show_group(quote_group(levels, ":"))[attribute$combinations[, i]]
  })
  do.call(paste, c(parts, sep = ":"))
}
