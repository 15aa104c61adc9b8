# Checks the arguments that many functions share.

abort_argument <- function(x, arg, expected) {
  abort_afcp("{.arg {arg}} must be {expected}, not {show_object(x)}.",
             "argument")
}

check_supplied <- function(x, arg = deparse(substitute(x))) {
  if (missing(x)) {
    abort_afcp("{.arg {arg}} is missing, and has no default.", "argument")
  }
}

# Users of dplyr and ggplot2 are apt to leave a column's name unquoted.
check_quoted <- function(x, arg = deparse(substitute(x))) {
  check_supplied(x, arg)
  with_context(
    force(x),
    c("Can't evaluate {.arg {arg}}.",
      i = "Put a column's name in quotes, as in {.code {arg} = \"name\"}."),
    "argument"
  )
}

# `...` exists in most functions only to make a misspelt argument an error.
check_no_dots <- function(...) {
  if (...length() == 0) {
    return(invisible())
  }
  given <- setdiff(...names(), c("", NA))
  formal <- names(formals(sys.function(sys.parent())))
  known <- setdiff(formal, "...")
  if (length(given) == 0) {
    options <- intersect(known, formal[cumsum(formal == "...") > 0])
    abort_afcp(
      c("An argument without a name was not expected.",
        i = if (length(options) > 0) "Give {.arg {options}} by name."),
      "dots"
    )
  }
  distance <- utils::adist(given[1], known, ignore.case = TRUE)[1, ]
  near <- distance <= 2 | startsWith(known, given[1])
  abort_afcp(
    c("Unknown argument{?s} {.arg {given}}.",
      i = if (any(near)) {
        "Did you mean {.arg {known[near][which.min(distance[near])]}}?"
      } else {
        "The arguments are {.arg {known}}."
      }),
    "dots"
  )
}

is_plain_scalar <- function(x) {
  is.atomic(x) && length(x) == 1 && is.null(dim(x)) && !is.object(x) &&
    !is.na(x)
}

check_flag <- function(x, arg = deparse(substitute(x))) {
  if (!is_plain_scalar(x) || !is.logical(x)) {
    abort_argument(x, arg, "TRUE or FALSE")
  }
}

check_string <- function(x, arg = deparse(substitute(x))) {
  if (!rlang::is_string(x)) {
    abort_argument(x, arg, "a single string")
  }
}

check_choice <- function(x, choices, arg = deparse(substitute(x))) {
  if (!rlang::is_string(x)) {
    abort_argument(x, arg, show_list(quote_text(choices), Inf, "or"))
  }
  if (!x %in% choices) {
    as_afcp_error(rlang::arg_match0(as.vector(x), choices, arg), "argument")
  }
}

# `valid` is a promise about `x`, forced only once `x` is known to be a number.
check_number <- function(x, valid, expected, arg = deparse(substitute(x))) {
  if (!is_plain_scalar(x) || !is.numeric(x) || !is.finite(x) || !valid) {
    abort_argument(x, arg, expected)
  }
}

check_count <- function(x, least = 1, arg = deparse(substitute(x))) {
  check_number(
    x, x >= least && x == round(x) && x <= .Machine$integer.max,
    paste("a whole number,", least, "or more"), arg
  )
}

check_data_frame <- function(x, arg = deparse(substitute(x))) {
  check_supplied(x, arg)
  if (!is.data.frame(x) || !is.list(x)) {
    abort_argument(x, arg, "a data frame")
  }
}

# At the console, rlang offers to install the package.
check_installed <- function(package, purpose) {
  if (!requireNamespace(package, quietly = TRUE)) {
    as_afcp_error(rlang::check_installed(package, paste0(purpose, ".")),
                  "package")
  }
}

# Gives the error of one of rlang's checks our classes, and the user's call.
as_afcp_error <- function(check, class) {
  frame <- user_frame()
  tryCatch(check, rlang_error = function(error) {
    class(error) <- c(paste0("afcp_error_", class), "afcp_error", class(error))
    error$call <- rlang::error_call(frame)
    rlang::cnd_signal(error)
  })
}

check_alpha <- function(alpha) {
  check_number(alpha, alpha > 0 && alpha < 1,
               "a number strictly between 0 and 1")
}

pick_new_data <- function(new_data, newdata, may_be_lazy = FALSE) {
  check <- function(rows, arg) {
    check_supplied(rows, arg)
    if (!(may_be_lazy && is_lazy_table(rows))) {
      check_data_frame(rows, arg)
    }
    rows
  }
  if (missing(newdata)) {
    return(check(new_data, "new_data"))
  }
  if (!missing(new_data)) {
    abort_afcp("Give {.arg new_data} or {.arg newdata}, not both.", "conflict")
  }
  check(newdata, "newdata")
}

is_lazy_table <- function(x) {
  inherits(x, "tbl_lazy")
}

check_levels <- function(alpha) {
  is_valid <- rlang::is_bare_numeric(alpha) && length(alpha) > 0 &&
    isTRUE(all(alpha > 0 & alpha < 1))
  if (!is_valid || anyDuplicated(as.vector(alpha)) > 0) {
    abort_argument(alpha, "alpha", "distinct numbers strictly between 0 and 1")
  }
}
