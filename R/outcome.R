# Finds the outcome that a model predicts, and reads it from the data.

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
  if (!is.null(info[["horizon"]])) {
    return(horizon_outcome(info, data, outcome))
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
    expr <- if (is.null(info$refine)) info$outcome else info$refine(data)
    # as.numeric(grade) means the codes that `grade` had in training.
    data <- restore_levels(plain_frame(data), Filter(length, info$levels),
                           lapply(data, \(x) class(x)[1]), allow_new = TRUE)
    freeze_variable(without_relevelling(expr), data, info$env, "outcome")
  } else {
    column_variable(outcome)
  }
}

# These only arrange a factor's levels, and labels are matched by their text.
without_relevelling <- function(expr) {
  is_relevelling <- rlang::is_call(expr, c("relevel", "droplevels"),
                                   ns = c("", "base", "stats"))
  if (is_relevelling) {
    without_relevelling(match.call(stats::relevel, expr)$x)
  } else {
    expr
  }
}

read_outcome <- function(outcome, data, data_arg) {
  if (!is.null(outcome[["horizon"]])) {
    return(read_horizon_outcome(outcome, data, data_arg))
  }
  y <- read_variable(outcome, data, data_arg)
  values <- if (anyNA(levels(y))) as.character(y) else column_values(y)
  check_complete(which_missing(values),
                 paste("The outcome", show_text(outcome$name)))
  y
}

numeric_outcome <- function(y) {
  if (!is.numeric(y) && !is.logical(y)) {
    words <- non_numerals(distinct_values(y, "The outcome")$text)
    abort_afcp(
      c("Intervals need a numeric outcome, not {.cls {class(y)[1]}}.",
        x = if (length(words) > 0) "It holds {show_text(words, 3)}.",
        i = "Convert it to numbers; or for labels, use a classifier and a score
             such as {.code score = \"lac\"}."),
      "conflict"
    )
  }
  y <- bare_numbers(y)
  check_finite(y, "The outcome")
  y
}

is_transformed <- function(outcome) {
  !is.null(outcome$expr) && length(variable_columns(outcome)) == 1
}
