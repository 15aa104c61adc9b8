new_settings <- function(method, alpha, by_label, test_level = 0.05,
                         max_attributes = 1, tight = FALSE) {
  check_alpha(alpha)
  check_flag(by_label)
  check_number(test_level, test_level > 0 && test_level <= 1,
               "a number above 0 and at most 1")
  check_count(max_attributes)
  if (max_attributes > 8) {
    abort_afcp(
      c("{.arg max_attributes} must be at most 8, not {max_attributes}.",
        i = "A row is judged in a cell for every subset of the attributes
             selected, so the work doubles with each, and the cells soon hold
             no rows.",
        i = "To protect many attributes, use {.fn afcp_groups}."),
      "argument"
    )
  }
  if (!is.null(tight)) {
    check_flag(tight)
  }
  list(
    method = method,
    alpha = as.double(alpha),
    by_label = isTRUE(by_label),
    test_level = as.double(test_level),
    max_attributes = as.integer(max_attributes),
    tight = if (is.null(tight)) NA else isTRUE(tight)
  )
}

# The options that depend on the task.
settle_settings <- function(settings, task) {
  if (settings$by_label) {
    check_has_labels(task, "by_label = TRUE")
  }
  if (is.na(settings$tight)) {
    settings$tight <- task == "outliers"
  }
  settings
}
