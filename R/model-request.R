# Lets an adaptor and ask_model() exchange what they know, through any wrapper
# or user's function that stands between them.

# An environment with the fit's `prototype`, and the `notes` made so far; NULL
# if model_predictions() was called directly. It travels in a restart, which no
# handler of the user's can see, and which ends with the call.
current_request <- function() {
  restart <- findRestart("afcp_request")
  if (!is.null(restart)) restart$handler()
}

new_request <- function(prototype) {
  list2env(list(prototype = prototype, notes = list()))
}

with_request <- function(request, expr) {
  withRestarts(expr, afcp_request = \() request)
}

# Records how a model read the rows, for check_notes().
note_reading <- function(kind, ...) {
  request <- current_request()
  if (!is.null(request)) {
    request$notes[[kind]] <- c(request$notes[[kind]], list(list(...)))
  }
}
