# Splits column names, a formula or a list of them into terms.

# A term has a `column`, or else the `exprs` that it crosses and their `env`.
# It may have a `name`. `offered` are the columns that `.` stands for.
read_terms <- function(x, data, offered, arg = "sensitive") {
  if (inherits(x, "formula")) {
    return(formula_terms(x, data, offered, arg))
  }
  if (is.null(x) || (is.character(x) && !anyNA(x))) {
    return(lapply(as.vector(x), function(name) list(column = name)))
  }
  if (!rlang::is_bare_list(x) || any(vapply(x, is.list, NA))) {
    abort_argument(x, arg, "column names, a one-sided formula or a list")
  }
  parts <- Map(function(part, name) {
    name_term(read_terms(part, data, offered, arg), name, arg)
  }, x, rlang::names2(x))
  as.list(unlist(unname(parts), recursive = FALSE))
}

name_term <- function(terms, name, arg) {
  if (name == "") {
    return(terms)
  }
  if (length(terms) != 1) {
    abort_afcp(
      c("{show_text(name)} in {.arg {arg}} must name one attribute, not
         {length(terms)}.",
        i = "Give each its own entry, as in
             {.code list(\"sex\", old = ~ I(age > 70))}."),
      "argument"
    )
  }
  terms[[1]]$name <- as_utf8(name, "An attribute's name")
  terms
}

term_inputs <- function(term) {
  term$column %||% unlist(lapply(term$exprs, all.vars))
}

formula_terms <- function(formula, data, offered, arg) {
  if (!rlang::is_formula(formula, lhs = FALSE)) {
    abort_afcp(
      c("{.arg {arg}} must be a formula with no left side.",
        i = "Write it as {.code ~ sex + race}, and name the outcome in
             {.arg outcome}."),
      "formula"
    )
  }
  # A column with no name, as read from write.csv()'s row names, is no term.
  offered <- offered[!offered %in% c("", NA)]
  check_term_count(formula[[2]], length(offered), arg)
  if (length(offered) == 0 && identical(formula[[2]], quote(.))) {
    return(list())
  }
  # R warns, needlessly, where `.` stands beside a name that it does not hold.
  terms <- with_context(
    suppressWarnings(stats::terms(formula, keep.order = TRUE,
                                  data = rlang::rep_named(offered, list(NA)))),
    c("Can't read the formula in {.arg {arg}}.",
      i = "Put a calculation inside {.fn I}, as in {.code ~ I(age / 10 > 4)}."),
    "formula"
  )
  if (!is.null(attr(terms, "offset"))) {
    abort_afcp(
      c("{.arg {arg}} can't hold an {.fn offset}.",
        i = "Give each attribute as a term of its own."),
      "formula"
    )
  }
  exprs <- as.list(attr(terms, "variables"))[-1]
  lapply(exprs, check_one_term, c(names(data), virtual_columns), arg)
  crossed <- attr(terms, "factors")
  lapply(seq_along(attr(terms, "term.labels")), function(term) {
    list(exprs = exprs[crossed[, term] > 0], env = environment(formula))
  })
}

most_terms <- 10000

# terms() itself would take minutes to expand a formula that is far too large.
check_term_count <- function(expr, n_columns, arg) {
  count <- function(part) {
    if (identical(part, quote(.))) {
      return(n_columns)
    }
    operator <- if (rlang::is_call_simple(part)) rlang::call_name(part) else ""
    if (!operator %in% c("(", "+", "-", "*", ":", "^")) {
      return(1)
    }
    n <- vapply(as.list(part)[-1], count, 0)
    power <- if (operator == "^" && is.numeric(part[[3]])) part[[3]] else 1
    switch(operator,
      "+" = sum(n), "*" = sum(n) + prod(n), ":" = prod(n),
      sum(choose(n[1], seq_len(max(1, min(power, n[1], 50)))))
    )
  }
  n <- min(count(expr), 2^(length(all.names(expr)) + n_columns))
  if (n > most_terms) {
    abort_afcp(
      c("{.arg {arg}} expands to as many as {show_count(n)} terms; at most
         {show_count(most_terms)} are allowed.",
        i = "Cross fewer columns."),
      "too_large"
    )
  }
}

# These bind less tightly than `+`, so `~ a + b > 70` is `~ I(a + b > 70)`.
loose_operators <- c("<", "<=", ">", ">=", "==", "!=", "!", "&", "|")

check_one_term <- function(expr, columns, arg) {
  joins_terms <- function(part) {
    if (rlang::is_call(part, c(loose_operators, "-"))) {
      return(any(vapply(as.list(part)[-1], joins_terms, NA)))
    }
    rlang::is_call(part, c("+", "*", ":"), n = 2) &&
      any(all.vars(part) %in% columns)
  }
  if (joins_terms(expr)) {
    abort_afcp(
      c("R reads {.code {deparse1(expr)}} in {.arg {arg}} as one attribute.",
        i = "Put each condition inside {.fn I}, as in
             {.code ~ sex + I(age > 70)}.",
        i = "If one attribute is meant, put all of it inside {.fn I}."),
      "formula"
    )
  }
}
