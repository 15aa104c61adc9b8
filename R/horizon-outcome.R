# Reads censored times from a data frame, as the labels no_event and event.

horizon_labels <- c("no_event", "event")

# The `time` and `status` of a call to Surv(), or else the `column` that holds
# its result.
parse_survival <- function(expr) {
  if (is.symbol(expr)) {
    return(list(column = as.character(expr)))
  }
  if (!rlang::is_call(expr, "Surv")) {
    abort_afcp(
      c("Can't tell from {.arg model} which columns hold the times.",
        i = "Name the time and the status, as in
             {.code outcome = c(\"days\", \"died\")}."),
      "no_outcome"
    )
  }
  parts <- as.list(match.call(survival::Surv, expr))[-1]
  if (!is.null(parts[["type"]])) {
    check_right_censored(as.character(parts$type)[1])
  }
  if (all(c("time2", "event") %in% names(parts)) || !is.null(parts$origin)) {
    check_right_censored("counting")
  }
  list(time = parts[["time"]], status = parts[["event"]] %||% parts[["time2"]])
}

# `type` is that of a Surv object.
check_right_censored <- function(type) {
  if (!identical(type, "right")) {
    kind <- switch(type,
      left = "are left-censored",
      interval = , interval2 = "are censored in intervals",
      counting = "have a start as well as an end",
      "have competing risks"
    )
    abort_afcp(
      c("{.fn at_horizon} can't use these times, which {kind}.",
        i = "It needs one row for each subject, with the time at which one
             kind of event happened or follow-up ended:
             {.code Surv(time, status)}."),
      c("censoring", "model_task")
    )
  }
}

# The outcome of a model from at_horizon(), as a fit keeps it. Surv() takes a
# status of 0 and 1, or of 1 and 2, so the coding is fixed here for all later
# rows. `outcome` is the argument of the method.
horizon_outcome <- function(info, data, outcome = NULL) {
  columns <- intersect(all.vars(info$outcome), names(data))
  if (!is.null(outcome) && !outcome %in% columns) {
    abort_afcp(
      c("{.arg outcome} can't be used with a model from {.fn at_horizon}.",
        i = "Leave it out, or give it to {.fn at_horizon}."),
      "conflict"
    )
  }
  parts <- parse_survival(info$outcome)
  freeze <- function(expr) {
    if (!is.null(expr)) freeze_variable(expr, data, info$env, "outcome")
  }
  variable <- list(
    name = paste("event by time", value_text(info$horizon)),
    expr = info$outcome, columns = rlang::rep_named(columns, list(NULL)),
    horizon = info$horizon, column = parts$column, time = freeze(parts$time),
    status = freeze(parts$status)
  )
  status <- read_times(variable, data, "data")$status
  variable$event_code <- if (2 %in% status && !0 %in% status) 2 else 1
  variable
}

# Each row's `time` and `status`, as numbers.
read_times <- function(variable, data, data_arg) {
  name <- variable[["column"]]
  if (!is.null(name)) {
    x <- data[[name]] %||% abort_missing_column(name, names(data), data_arg)
    if (!inherits(x, "Surv")) {
      abort_argument(name, "outcome", "a time and a status, or a <Surv> column")
    }
    check_right_censored(attr(x, "type"))
    return(list(time = unclass(x)[, 1], status = unclass(x)[, 2]))
  }
  lapply(c(time = "time", status = "status"), function(part) {
    if (is.null(variable[[part]])) {
      return(rep(1, nrow(data)))
    }
    x <- read_variable(variable[[part]], data, data_arg)
    if (is.factor(x) && part == "status") {
      check_right_censored("mstate")
    }
    if (!is.numeric(x) && !is.logical(x) && !inherits(x, "difftime")) {
      abort_afcp("The {part} {show_text(variable[[part]]$name)} must be a
                  number, not {.cls {class(x)[1]}}.", "column_type")
    }
    as.double(x)
  })
}

# A row that was censored before the horizon reads as no_event, and is given a
# weight of 0 by outcome_weights().
read_horizon_outcome <- function(variable, data, data_arg) {
  times <- read_times(variable, data, data_arg)
  check_complete(which(is.na(times$time + times$status)), "The time or status")
  codes <- variable$event_code - 1:0
  others <- which(!times$status %in% codes)
  if (length(others) > 0) {
    abort_afcp(
      c("The status must be {codes[1]} for censored and {codes[2]} for an event,
         but is not in {show_rows(others)}.",
        i = "{.fn at_horizon} does not take competing risks."),
      "censoring"
    )
  }
  is_event <- times$status == codes[2] & times$time <= variable$horizon
  structure(is_event + 1L, levels = horizon_labels, class = "factor")
}

check_follow_up <- function(horizon, times, whose) {
  if (length(times) > 0 && horizon > max(times)) {
    abort_afcp(
      c("The horizon, {horizon}, is past the last follow-up in {whose}, at
         {signif(max(times), 6)}.",
        i = "Give {.fn at_horizon} an earlier {.arg time}, in the same units as
             the data."),
      "horizon"
    )
  }
}
