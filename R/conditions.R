# `message` is a cli template. User text goes in through `{}` and is never
# pasted into the template, so it cannot be evaluated.
abort_afcp <- function(message, class, ..., .envir = parent.frame()) {
  cli::cli_abort(
    message,
    class = c(paste0("afcp_error_", class), "afcp_error"),
    ...,
    call = user_frame(),
    .envir = .envir
  )
}

warn_afcp <- function(message, class, ..., .envir = parent.frame()) {
  cli::cli_warn(
    message,
    class = c(paste0("afcp_warning_", class), "afcp_warning"),
    ...,
    call = rlang::error_call(user_frame()),
    .envir = .envir
  )
}

# The outermost function of this package among the callers: the one that the
# user typed. Following callers, not the stack, skips a function that is only
# forcing its argument.
user_frame <- function() {
  namespace <- environment(user_frame)
  callers <- sys.parents()
  frame <- outermost <- sys.nframe()
  while (frame > 0) {
    if (identical(environment(sys.function(frame)), namespace)) {
      outermost <- frame
    }
    frame <- if (callers[frame] < frame) callers[frame] else 0
  }
  sys.frame(outermost)
}

# Gives an error from code that is not ours a class, and keeps it as the cause.
with_context <- function(expr, message, class, .envir = parent.frame()) {
  force(.envir)
  tryCatch(expr, error = function(cause) {
    if (inherits(cause, "afcp_error")) {
      stop(cause)
    }
    abort_afcp(message, class, parent = cause, .envir = .envir)
  })
}

# "a, b and c", or "a, b, c, d, e and 7 more".
show_list <- function(items, most = 5, last_word = "and") {
  if (length(items) > most) {
    items <- c(items[seq_len(most)], paste(length(items) - most, "more"))
  }
  last <- length(items)
  if (last < 2) {
    return(paste(items, collapse = ""))
  }
  paste(paste(items[-last], collapse = ", "), last_word, items[last])
}

show_text <- function(text, most = 5) {
  show_list(quote_text(as.character(text)), most)
}

# A message shows a run of spaces as one, and a no-break space as a plain one.
quote_text <- function(text) {
  text <- gsub("\u00a0", "\\u00a0", encodeString(text, quote = "\""),
               fixed = TRUE)
  gsub("(?<= ) ", "\\\\x20", text, perl = TRUE)
}

show_rows <- function(rows) {
  paste(if (length(rows) == 1) "row" else "rows", show_list(as.integer(rows)))
}

show_count <- function(n) {
  formatC(n, format = "f", digits = 0, big.mark = ",", decimal.mark = ".")
}

# A single plain value as typed; anything else by its kind.
show_object <- function(x) {
  if (is.null(x)) {
    "NULL"
  } else if (is.object(x) || !is.null(dim(x))) {
    paste0("an object of class <", class(x)[1], ">")
  } else if (is.character(x) && length(x) == 1) {
    show_text(x)
  } else if (is.atomic(x) && length(x) == 1) {
    format(x, digits = 15)
  } else if (is.atomic(x)) {
    paste0("a <", class(x), "> vector of length ", length(x))
  } else {
    paste0("a <", class(x)[1], ">")
  }
}

# Several fits can have the same thing to say about one data frame.
warn_once <- function(expr) {
  seen <- character()
  withCallingHandlers(expr, afcp_warning = function(warning) {
    text <- conditionMessage(warning)
    if (text %in% seen) {
      invokeRestart("muffleWarning")
    }
    seen <<- c(seen, text)
  })
}
