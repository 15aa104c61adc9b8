warn_if_trained_on <- function(model, data) {
  # This is a courtesy: a model that keeps too little to tell is not an error.
  shared <- or_null(with_private_seed(
    count_training_rows(comparable_rows(model, data))
  ))
  if (isTRUE(shared > 0)) {
    warn_afcp(
      c("The model seems to have been trained on calibration rows:
         {show_count(shared)} of {show_count(nrow(data))} match its training
         rows.",
        "!" = "The coverage guarantee is lost, as a model does better on rows
               that it has seen.",
        i = "Split the data, and calibrate on rows held out from training."),
      "training_rows"
    )
  }
}

# What the model keeps of its `training` rows, and the same for the rows
# `given` in `data`: two lists of like columns. NULL if it keeps none.
comparable_rows <- function(model, data) {
  UseMethod("comparable_rows")
}

#' @export
comparable_rows.default <- function(model, data) {
  adapt(model)$compare(data)
}

rows_by_frame <- function(model, data, frame = model[["model"]],
                          terms = attr(frame, "terms")) {
  if (is.data.frame(frame)) {
    given <- stats::model.frame(terms, plain_frame(data),
                                na.action = stats::na.pass)
    new_comparison(frame[names(given)], given, data)
  }
}

# `coarse` says that the columns may tell little more than the outcome.
new_comparison <- function(training, given, data,
                           training_names = row.names(training),
                           coarse = FALSE) {
  list(training = training, given = given, training_names = training_names,
       given_names = row.names(data), coarse = coarse)
}

# A training row is predicted just as it was fitted, and has the same outcome.
rows_by_fit <- function(model, data, fitted, outcome, coarse = FALSE) {
  last_column <- function(x) unname(as.matrix(x)[, NCOL(x)])
  new_comparison(
    list(last_column(fitted), outcome),
    list(last_column(model_predictions(model, data)),
         given_outcome(model, data)),
    data, rownames(as.matrix(fitted)), coarse
  )
}

given_outcome <- function(model, data, info = model_info(model)) {
  eval(info$outcome, plain_frame(data), info$env %||% baseenv())
}

# What `expr` stands for where the user called afcp. Only names and subsets are
# evaluated, since any other call could be slow or have effects.
look_up_data <- function(expr) {
  is_subset <- function(part) {
    !is.call(part) ||
      (rlang::is_call(part, c("$", "[[", "[", "(", "-", "!", ":", "==")) &&
         all(vapply(as.list(part)[-1], is_subset, NA)))
  }
  if (is_subset(expr)) {
    eval(expr, do.call(parent.frame, list(), envir = user_frame()))
  }
}

# How many given rows are training rows; 0 unless chance can be ruled out.
count_training_rows <- function(rows) {
  if (is.null(rows)) {
    return(0)
  }
  keys <- row_keys(rows$training, rows$given)
  in_training <- seq_along(keys) <= NROW(rows$training[[1]])
  training <- keys[in_training]
  given <- keys[!in_training]
  named <- count_named_twins(training, given, rows)
  if (named == 0 && has_excess_twins(training, given)) {
    return(sum(given %in% training))
  }
  named
}

# One integer for each distinct row, training rows first.
row_keys <- function(training, given) {
  columns <- Map(function(first, second) {
    if (!is.numeric(first) || !is.numeric(second)) {
      return(c(value_text(first), value_text(second)))
    }
    # Rounded, because fitting and predicting differ in their last digits.
    values <- unname(rbind(as.matrix(first), as.matrix(second)))
    round(values / max(abs(values[is.finite(values)]), 1e-300), 9)
  }, training, given)
  names(columns) <- seq_along(columns)
  as.vector(vctrs::vec_group_id(vctrs::data_frame(!!!columns)))
}

# Rows that share a name with a training row count if every one also has that
# row's contents, and too many do for that to be luck.
count_named_twins <- function(training, given, rows) {
  twin <- match(rows$given_names, rows$training_names)
  shared <- given[!is.na(twin)]
  if (length(shared) == 0 || any(shared != training[twin[!is.na(twin)]])) {
    return(0)
  }
  is_renumbered <- function(names) all(names == seq_along(names))
  trials <- length(shared)
  if (is_renumbered(rows$given_names) || is_renumbered(rows$training_names)) {
    # Two parts of sorted data agree by place all along a run of equal rows.
    # Split within each outcome, they also agree on where its runs end.
    runs <- rle(shared)$lengths
    trials <- if (rows$coarse) sum(runs == 1) else length(runs)
  }
  counts <- as.double(tabulate(training))
  chance <- (sum(counts * (counts - 1)) + 1) / length(training)^2
  if (chance^trials < 1e-6) length(shared) else 0
}

# An honest split parts a pair of equal rows only as often as any other pair,
# and leaves a given row no likelier than a training row to have a twin.
has_excess_twins <- function(training, given) {
  n <- as.double(length(training))
  m <- as.double(length(given))
  in_training <- tabulate(training, max(training, given))
  in_given <- tabulate(given, max(training, given))

  is_pair <- in_training + in_given == 2
  parted <- sum(is_pair & in_given == 1)
  p_parted <- stats::pbinom(parted - 1, sum(is_pair),
                            2 * n * m / ((n + m) * (n + m - 1)),
                            lower.tail = FALSE)

  matched <- sum(in_training[given] > 0)
  twinned <- matched + sum(in_training[training] > 1)
  p_matched <- stats::phyper(matched - 1, twinned, n + m - twinned, m,
                             lower.tail = FALSE)
  p_parted < 1e-4 && p_matched < 1e-3
}
