# Matches the columns of a table of predictions to a fit's labels.

# For each label, its column in the core's terms: a place, minus a place for
# the complement of that column, or 0 for a probability of zero.
match_columns <- function(predictions, labels, dropped, lone_column, score) {
  named <- column_labels(predictions, labels)
  n_labels <- length(labels)
  is_lone <- predictions$n_columns == 1
  if (is_lone && n_labels == 2 && score$name != "precomputed") {
    own <- find_lone_column(predictions, labels, lone_column)$label
    return(ifelse(labels == own, 1L, -1L))
  }
  if (is.null(named) || (is_lone && n_labels == 1)) {
    check_column_count(predictions$n_columns, labels)
    return(seq_len(n_labels))
  }
  match_named_columns(named, labels, dropped)
}

match_named_columns <- function(named, labels, dropped) {
  columns <- match(labels, named, nomatch = 0L)
  if (any(columns == 0) || length(named) != length(labels)) {
    check_labels_known(setdiff(labels, dropped), named)
    check_no_spare_columns(named, labels)
  }
  columns
}

# Whose probability a single column holds: the label that it is named for, or
# that it held at calibration, or else the second.
find_lone_column <- function(predictions, labels, previous = NULL) {
  named <- column_labels(predictions, labels)
  if (any(named %in% labels)) {
    return(list(label = named, assumed = FALSE))
  }
  # A name that was meant for a label must not be passed over.
  if (!is.null(named) && (startsWith(predictions$names, ".pred_") ||
                            twin_key(named) %in% twin_key(labels))) {
    abort_afcp(
      c("The one column of predictions is named for {show_text(named)}, which is
         not a label.",
        i = "The labels are {show_text(labels)}."),
      "unknown_label"
    )
  }
  previous %||% list(label = labels[2], assumed = TRUE)
}

# Columns that no label names are read by place. That is suspect if the names at
# calibration told another story.
warn_if_columns_changed <- function(predictions, fit) {
  before <- fit$column_names
  if (is.null(before) || predictions$n_rows == 0 ||
        length(before) != predictions$n_columns) {
    return(invisible())
  }
  named <- column_labels(predictions, fit$labels)
  is_suspect <- if (length(before) == 1) {
    !all(named %in% c(before, fit$labels))
  } else {
    is.null(named) && !identical(before, fit$labels)
  }
  if (is_suspect) {
    held <- fit$labels[predictions$columns > 0]
    warn_afcp(
      c("The predictions are not named for their labels, so are taken to be for
         {show_text(held)}.",
        "!" = "At calibration they were named {show_text(before)}.",
        i = "Name each column for its label."),
      "changed_columns"
    )
  }
}

check_column_count <- function(n_columns, labels) {
  if (n_columns != length(labels)) {
    abort_afcp(
      c("The predictions have {n_columns} unnamed column{?s}, but there
         {cli::qty(length(labels))}{?is/are} {length(labels)} label{?s}:
         {show_text(labels)}.",
        i = "Give a column for each label, and name it for that label.",
        i = if (n_columns <= 2 && all_numerals(labels)) {
          "For intervals, use {.code score = \"residual\"} or {.code \"cqr\"}."
        }),
      "label_columns"
    )
  }
}

check_no_spare_columns <- function(named, labels) {
  spare <- named[duplicated(named) | !named %in% labels]
  if (length(spare) > 0) {
    abort_afcp(
      c("The predictions have {cli::qty(length(spare))}{?a column/columns} too
         many: {show_text(spare)}.",
        i = "Give one column for each label: {show_text(labels)}."),
      "label_columns"
    )
  }
}
