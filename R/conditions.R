# Raises afcp's classed errors and warnings.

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

or_null <- function(expr) {
  tryCatch(suppressWarnings(expr), error = function(cause) NULL)
}

# The core guards its own memory, and throws if R lets something through.
in_core <- function(expr) {
  with_context(expr, "The computation could not be done.", "core")
}
