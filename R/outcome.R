# The variable to calibrate against, or NULL for outliers.
find_outcome <- function(outcome, info, data, score) {
  if (!is.null(outcome)) {
    check_string(outcome)
  }
  if (identical(score$name, "anomaly")) {
    if (!is.null(outcome)) {
      abort_afcp(
        c("{.arg outcome} can't be used with {.code score = \"anomaly\"}.",
          i = "Outliers have no outcome: calibrate on inliers alone, and leave
               {.arg outcome} out."),
        "conflict"
      )
    }
    return(NULL)
  }
  if (is.null(outcome) && is.null(info$outcome)) {
    abort_afcp(
      c("{.arg outcome} is needed, since {.arg model} does not record it.",
        i = "Name the column of true values, as in {.code outcome = \"y\"}."),
      "no_outcome"
    )
  }
  # Naming `y` for a model of log(y) still means log(y), which it predicts.
  if (is.null(outcome) || outcome %in% all.vars(info$outcome)) {
    freeze_variable(info$outcome, data, info$env, "outcome")
  } else {
    column_variable(outcome)
  }
}

read_outcome <- function(outcome, data, data_arg) {
  y <- read_variable(outcome, data, data_arg)
  is_missing <- if (is.factor(y) && anyNA(levels(y))) {
    is.na(as.character(y))
  } else {
    is.na(y)
  }
  check_complete(which(is_missing),
                 paste("The outcome", show_text(outcome$name)))
  y
}
