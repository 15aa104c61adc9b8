# Translates the R functions that a formula term may call into exact SQL.

# How to write a call of R's function `name`, or NULL if SQL can't match it.
# Each translation takes the name, the frozen arguments and a context.
sql_translation <- function(name, variable) {
  switch(name,
    "(" = , I = , as.vector = function(name, args, context) {
      sql_term(args[[1]], context)
    },
    "==" = , "!=" = , "<" = , "<=" = , ">" = , ">=" = translate_comparison,
    "!" = , "&" = , "|" = translate_logic,
    "+" = , "-" = , "*" = , "/" = , abs = , as.numeric = , as.double =
      translate_arithmetic,
    "%in%" = translate_in,
    is.na = function(name, args, context) {
      new_term(sprintf("(%s IS NULL)", sql_term(args[[1]], context)$sql),
               "logical")
    },
    ifelse = translate_ifelse,
    cut = translate_cut,
    factor = , ordered = translate_factor,
    # Engines may round these differently, which must not decide a group.
    log = , log1p = , log2 = , log10 = , sqrt =
      if (isTRUE(variable$is_outcome)) translate_transformation
  )
}

as_number_sql <- function(term, context) {
  dialect <- context$query$dialect
  if (term$kind == "numeric") {
    return(term$sql)
  }
  if (term$kind == "date") {
    codes <- term$sql
  } else if (term$kind == "logical") {
    codes <- sql_case(c(sql_true, sql_false), 1:0, subject = term$sql)
  } else if (!is.null(term$levels)) {
    codes <- sql_case(dialect$string(term$levels), seq_along(term$levels),
                      subject = term$sql)
  } else {
    refuse_sql_term("It takes text as a number.", context)
  }
  sprintf(dialect$double, define_column(context$query, "code", codes))
}

as_logical_sql <- function(term, context) {
  if (term$kind == "logical") {
    term$sql
  } else {
    sprintf("(%s <> 0)", as_number_sql(term, context))
  }
}

translate_comparison <- function(name, args, context) {
  terms <- lapply(args, sql_term, context)
  kinds <- vapply(terms, `[[`, "", "kind")
  is_constant <- !vapply(args, is.language, NA)
  column <- terms[!is_constant][[1]]
  # R reads a constant as the kind of text or date that it is compared with.
  if (any(is_constant) && column$kind %in% c("text", "date")) {
    value <- args[is_constant][[1]]
    value <- if (column$kind == "date") {
      as.Date(value, origin = "1970-01-01")
    } else {
      value_text(value)
    }
    terms[is_constant][[1]] <- constant_term(value, context)
    terms[is_constant][[1]]$levels <- column$levels
    kinds[] <- column$kind
  }
  is_order <- !name %in% c("==", "!=")
  as_given <- kinds[1] == kinds[2] && !(is_order && kinds[1] == "text")
  if (!as_given && sum(kinds == "text") == 1) {
    refuse_sql_term("It compares text with a number.", context)
  }
  sql <- vapply(terms, function(term) {
    if (as_given) term$sql else as_number_sql(term, context)
  }, "")
  operator <- switch(name, "==" = "=", "!=" = "<>", name)
  new_term(sprintf("(%s %s %s)", sql[1], operator, sql[2]), "logical")
}

translate_logic <- function(name, args, context) {
  sql <- vapply(lapply(args, sql_term, context), as_logical_sql, "", context)
  template <- c("!" = "(NOT %s)", "&" = "(%s AND %s)", "|" = "(%s OR %s)")
  new_term(do.call(sprintf, c(template[[name]], as.list(unname(sql)))),
           "logical")
}

translate_arithmetic <- function(name, args, context) {
  terms <- lapply(args, sql_term, context)
  x <- vapply(terms, as_number_sql, "", context)
  if (name %in% c("as.numeric", "as.double")) {
    return(new_term(x[[1]], "numeric"))
  }
  if ("date" %in% vapply(terms, `[[`, "", "kind")) {
    refuse_sql_term("It calculates with dates.", context)
  }
  sql <- if (name == "abs") {
    sql_call("ABS", x)
  } else {
    paste(if (length(x) == 1) "0" else x[1], name, x[length(x)])
  }
  if (name == "/" && !(is.numeric(args[[2]]) && isTRUE(args[[2]] != 0))) {
    # Division by zero is an error or NULL in SQL.
    infinite <- paste(x[1], "*", sql_number(Inf, context$query$dialect))
    sql <- sql_case(paste(x[2], "= 0"), infinite, sql)
  }
  numeric_term(context$query, sql)
}

translate_transformation <- function(name, args, context) {
  if (length(args) > 1) {
    refuse_sql_term("It gives a logarithm a base.", context)
  }
  x <- as_number_sql(sql_term(args[[1]], context), context)
  x <- if (name == "log1p") paste("1 +", x) else x
  sql <- sprintf(if (name == "sqrt") "SQRT(%s)" else context$query$dialect$log,
                 x)
  base <- c(log2 = 2, log10 = 10)[name]
  if (!is.na(base)) {
    sql <- paste(sql, "/", sql_number(log(base), context$query$dialect))
  }
  is_defined <- paste(x, if (name == "sqrt") ">= 0" else "> 0")
  numeric_term(context$query, sql_case(is_defined, sql))
}

# Unlike IN, %in% is never NA.
translate_in <- function(name, args, context) {
  term <- sql_term(args[[1]], context)
  table <- args[[2]]
  if (term$kind == "text") {
    table <- value_text(table)
  } else if (!all(is.na(table)) &&
               sub("integer", "numeric", sql_kind(table)) != term$kind) {
    refuse_sql_term("It looks for values among those of another type.", context)
  }
  values <- sql_literal(table[!is.na(table)], term$kind, context$query$dialect)
  found <- if (length(values) == 0) {
    sql_case(paste(term$sql, "IS NOT NULL"), sql_false)
  } else {
    paste(term$sql, sql_call("IN ", values))
  }
  if_missing <- if (anyNA(table)) sql_true else sql_false
  new_term(sql_call("COALESCE", c(found, if_missing)), "logical")
}

translate_ifelse <- function(name, args, context) {
  args <- as.list(match.call(ifelse, as.call(c(quote(ifelse), args))))
  test <- as_logical_sql(sql_term(args$test, context), context)
  branches <- lapply(args[c("yes", "no")], sql_term, context)
  sql <- vapply(branches, `[[`, "", "sql")
  kind <- unique(vapply(branches, `[[`, "", "kind")[sql != "NULL"])
  has_codes <- !vapply(lapply(branches, `[[`, "levels"), is.null, NA)
  if (length(kind) != 1 || kind == "date" || any(has_codes)) {
    refuse_sql_term("Its branches must both be text, numbers or logical.",
                    context)
  }
  sql <- sql_case(c(sql_true, sql_false), sql, subject = test)
  if (kind == "numeric") {
    sql <- define_column(context$query, "value", sql)
    sql <- sprintf(context$query$dialect$double, sql)
  }
  new_term(sql, kind)
}

translate_cut <- function(name, args, context) {
  dialect <- context$query$dialect
  term <- sql_term(args[[1]], context)
  # An integer compares as its double does, and more quickly.
  is_integer <- !is.null(term$integer)
  x <- if (is_integer) term$integer else as_number_sql(term, context)
  breaks <- sort(args[["breaks"]])
  right <- args[["right"]] %||% TRUE
  operators <- rep(if (right) "<=" else "<", length(breaks))
  if (isTRUE(args[["include.lowest"]])) {
    operators[if (right) 1 else length(breaks)] <- if (right) "<" else "<="
  }
  when <- paste(x, operators, sql_number(breaks, dialect))
  when[is_integer & breaks == Inf] <- paste(x, "IS NOT NULL")

  # R names the bands, from one value inside each.
  inside <- if (right) breaks[-1] else breaks[-length(breaks)]
  bands <- evaluate_term(as.call(c(quote(cut), list(inside), args[-1])), NULL,
                         baseenv(), context$variable$name)
  if (!is.factor(bands)) {
    codes <- sql_case(when, c("NULL", sql_number(bands, dialect)))
    codes <- define_column(context$query, "code", codes)
    return(new_term(sprintf(dialect$double, codes), "numeric"))
  }
  can_occur <- !(operators == "<" & breaks == -Inf)
  cases_term(when[can_occur], c(NA, value_text(bands))[can_occur], dialect,
             value_text(levels(bands)), overlap = "nested")
}

translate_factor <- function(name, args, context) {
  dialect <- context$query$dialect
  term <- sql_term(args[[1]], context)
  if (!all(names(args)[-1] %in% c("levels", "labels", "ordered"))) {
    refuse_sql_term("It gives factor() more than levels and labels.", context)
  }
  if (is.null(args[["levels"]])) {
    return(term)
  }
  values <- args[["levels"]][!is.na(args[["levels"]])]
  coded <- evaluate_term(as.call(c(quote(factor), list(values), args[-1])),
                         NULL, baseenv(), context$variable$name)
  values <- value_text(values)
  can_occur <- spells_value(values, term$kind)
  cases_term(sql_has_text(term, values[can_occur], dialect),
             value_text(coded)[can_occur], dialect, value_text(levels(coded)))
}
