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

check_alpha <- function(alpha) {
  check_number(alpha, alpha > 0 && alpha < 1,
               "a number strictly between 0 and 1")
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

check_has_labels <- function(task, option) {
  if (task != "labels") {
    abort_afcp(
      c("{.code {option}} needs labels, and {task} have none.",
        i = "Leave it out, or use a score for labels."),
      "conflict"
    )
  }
}

n_threads <- function() {
  threads <- getOption("afcp.threads")
  if (is.null(threads)) {
    return(1L)
  }
  check_number(threads, threads %in% 1:256, "a whole number from 1 to 256",
               "options(afcp.threads)")
  as.integer(threads)
}
