# The labels that the columns are named for, or NULL if they have no names.
column_labels <- function(predictions, known = NULL) {
  names <- predictions$names
  if (is.null(names) || identical(names, known)) {
    return(names)
  }
  names <- value_text(names, "A column name")
  prefixed <- which(startsWith(names, ".pred_") & !names %in% known)
  names[prefixed] <- value_text(substring(names[prefixed], 7))
  names[is.na(names)] <- ""

  # as.data.frame() and data.frame() make up names; cbind(1 - p, p) gives "".
  place <- seq_along(names)
  made_up <- identical(names, paste0("V", place)) ||
    identical(names, paste0("X", place)) || any(names == "" & !"" %in% known)
  if (made_up && !any(names %in% known)) NULL else names
}

# Settles the labels of a fit from the outcome's `values`, the columns, and the
# labels that the model was trained for.
choose_labels <- function(values, predictions, trained, score) {
  observed <- values$text[order(values$rank)]
  declared <- unique(values$declared %||% observed)
  named <- column_labels(predictions, declared)

  if (predictions$n_columns == 1 && score$name != "precomputed") {
    if (length(declared) != 2 && any(named %in% declared)) {
      declared <- intersect(declared, c(observed, named))
    }
    if (length(declared) == 1) {
      declared <- order_labels(union(declared, named), declared, values)
    }
    return(list(labels = declared))
  }
  if (is.null(named)) {
    return(list(labels = declared))
  }
  dropped <- setdiff(intersect(trained, declared), named)
  labels <- unique(c(intersect(trained, c(named, dropped)), named))
  list(labels = order_labels(labels, declared, values), dropped = dropped)
}

order_labels <- function(labels, declared, values) {
  if (is.null(values$declared)) {
    return(labels[order_text(labels)])
  }
  in_factor <- intersect(declared, labels)
  # A label that the factor lacks keeps its place, if the two orders agree.
  if (identical(intersect(labels, declared), in_factor)) {
    return(labels)
  }
  others <- setdiff(labels, declared)
  c(in_factor, others[order_text(others)])
}

# For each label, its column in the core's terms: a place, minus a place for
# the complement of that column, or 0 for a probability of zero.
match_columns <- function(predictions, labels, dropped, lone_column, score) {
  named <- column_labels(predictions, labels)
  n_labels <- length(labels)
  if (predictions$n_columns == 1 && n_labels == 2 &&
        score$name != "precomputed") {
    own <- find_lone_column(predictions, labels, lone_column)$label
    return(ifelse(labels == own, 1L, -1L))
  }
  if (is.null(named) || (n_labels == 1 && predictions$n_columns == 1)) {
    check_column_count(predictions$n_columns, labels)
    return(seq_len(n_labels))
  }
  columns <- match(labels, named, nomatch = 0L)
  if (any(columns == 0) || length(named) != n_labels) {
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
    list(label = named, assumed = FALSE)
  } else {
    previous %||% list(label = labels[2], assumed = TRUE)
  }
}

check_column_count <- function(n_columns, labels) {
  if (n_columns != length(labels)) {
    abort_afcp(
      c("The predictions have {n_columns} unnamed column{?s}, but there
         {cli::qty(length(labels))}{?is/are} {length(labels)} label{?s}:
         {show_text(labels)}.",
        i = "Give a column for each label, and name it for that label."),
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

# `rows_of` gives the rows that hold any of some labels.
check_labels_known <- function(wanted, available, rows_of = NULL) {
  absent <- setdiff(wanted, available)
  if (length(absent) == 0) {
    return(invisible())
  }
  abort_afcp(
    c("The predictions have no column for the
       {cli::qty(length(absent))}label{?s} {show_text(absent)}.",
      x = if (!is.null(rows_of)) {
        "See the outcome in {show_rows(rows_of(absent))}."
      },
      i = "There are columns for {show_text(available, 10)}.",
      i = "Correct the labels, or name each column for its label."),
    "unknown_label"
  )
}

# Each row's place among `labels`.
label_codes <- function(values, labels) {
  places <- as.integer(values$places)
  check_labels_known(values$text, labels, function(absent) {
    which(places %in% which(values$text %in% absent))
  })
  match(values$text, labels)[places]
}

# A labelled outcome is read by its codes, if that is how the labels are known.
outcome_values <- function(y, labels) {
  values <- distinct_values(y, "The outcome")
  if (!is.null(values$alias) && !any(setdiff(values$text, values$alias) %in%
                                       labels) &&
        any(values$alias %in% labels)) {
    values$text <- values$alias
  }
  values$rank <- value_ranks(y, values)
  values$declared <- if (is.factor(y)) {
    value_text(levels(y)[!is.na(levels(y))], "The outcome")
  } else if (is.logical(y)) {
    c("FALSE", "TRUE")
  }
  values
}
