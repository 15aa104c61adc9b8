# Keeps the formulas of `sensitive` and `watch` for update(), without their
# environments, which would save the caller's data with the fit.

# A formula keeps just what it takes from outside the `columns`: the values of
# its parts that read no column, and the functions that only it can see.
keep_formulas <- function(x, columns) {
  if (is.list(x)) {
    return(lapply(x, keep_formulas, columns))
  }
  if (!inherits(x, "formula")) {
    return(as.vector(x))
  }
  # A sum of columns says no more than their names.
  names <- all.vars(x)
  sum <- Reduce(function(a, b) call("+", a, b), rlang::syms(names))
  if (all(names %in% columns) && identical(x[[2]], sum)) {
    return(names)
  }
  kept <- outside_parts(x[[2]], columns, environment(x) %||% baseenv())
  structure(call("~", x[[2]]), class = "formula", .Environment = globalenv(),
            kept = if (length(kept) > 0) kept)
}

outside_parts <- function(right_side, columns, env) {
  kept <- list()
  visit <- function(expr) {
    if (all(all.names(expr) %in% c(columns, ".", "+", "-", "*", ":", "^"))) {
      return()
    }
    if (!reads_columns(expr, c(columns, "."))) {
      value <- or_null(suppressWarnings(eval(with_kept_values(expr, env), env)))
      if (is.atomic(value) && !is.null(value)) {
        kept$.kept_parts <<- c(kept$.kept_parts, list(expr))
        kept$.kept_values <<- c(kept$.kept_values, list(value))
      }
    } else if (is.call(expr)) {
      kept <<- utils::modifyList(kept, local_function(expr, env))
      lapply(Filter(is.language, as.list(expr)[-1]), visit)
    }
  }
  visit(right_side)
  kept
}

# Unlike all.vars(), this knows that `train$age` reads no column `age`.
reads_columns <- function(expr, columns) {
  if (!any(all.vars(expr) %in% columns)) {
    return(FALSE)
  }
  if (rlang::is_call(expr, c("$", "@"))) {
    return(reads_columns(expr[[2]], columns))
  }
  if (!any(c("$", "@") %in% all.names(expr))) {
    return(TRUE)
  }
  any(vapply(as.list(expr)[-1], reads_columns, NA, columns))
}

# The function that `call` calls, by name, unless the workspace has it too.
local_function <- function(call, env) {
  if (!is.symbol(call[[1]]) || is_bands_call(call, env)) {
    return(list())
  }
  name <- as.character(call[[1]])
  found <- get0(name, env, mode = "function")
  if (typeof(found) != "closure" ||
        identical(found, get0(name, globalenv(), mode = "function"))) {
    return(list())
  }
  environment(found) <- topenv(environment(found))
  rlang::set_names(list(utils::removeSource(found)), name)
}

restore_formulas <- function(x) {
  if (is.list(x)) {
    return(lapply(x, restore_formulas))
  }
  if (!is.null(attr(x, "kept"))) {
    environment(x) <- list2env(attr(x, "kept"), parent = globalenv())
  }
  x
}

# Puts the kept values in their parts' places, if `env` is a restored formula's.
with_kept_values <- function(expr, env) {
  parts <- get0(".kept_parts", env, inherits = FALSE)
  if (is.null(parts) || !is.language(expr)) {
    return(expr)
  }
  place <- Position(function(part) identical(part, expr), parts)
  if (!is.na(place)) {
    return(env$.kept_values[[place]])
  }
  if (is.call(expr)) {
    expr[-1] <- lapply(as.list(expr)[-1], with_kept_values, env)
  }
  expr
}
