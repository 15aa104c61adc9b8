# The core finds the `invalid` rows as it scores. This says what they look like.
check_probabilities <- function(predictions, invalid) {
  if (length(invalid) == 0) {
    return(invisible())
  }
  values <- prediction_rows(predictions, utils::head(invalid, 1000))
  first <- show_list(signif(values[1, ], 4), 6)
  abort_afcp(
    c("The predictions are not probabilities in {show_rows(invalid)}.",
      x = "Row {as.integer(invalid[1])} has {first}.",
      i = diagnose_probabilities(values, length(predictions$columns))),
    "probabilities",
    rows = as.integer(invalid)
  )
}

diagnose_probabilities <- function(values, n_labels) {
  is_lone <- ncol(values) == 1
  if (!all(is.finite(values))) {
    "Probabilities are finite. For scores, use {.code score = \"precomputed\"}."
  } else if (min(values) < 0) {
    paste(
      "They look like logits or log-probabilities. Convert them with",
      if (is_lone) "{.code plogis(x)}." else "{.code exp(x) / rowSums(exp(x))}."
    )
  } else if (max(values) > 1) {
    diagnose_large_values(values, is_lone)
  } else if (n_labels == 1) {
    "There is only one label. Make the outcome a factor with both levels."
  } else {
    "Each row must sum to 1. Check that every label has a column; if the values
     were rounded, use {.code x / rowSums(x)}."
  }
}

diagnose_large_values <- function(values, is_lone) {
  if (is_lone && all(values %in% 1:10)) {
    "They look like predicted labels. Give the labels' probabilities."
  } else if (max(values) <= 100 &&
               (is_lone || all(abs(rowSums(values) - 100) < 2))) {
    "They look like percentages. If so, divide them by 100."
  } else {
    "They look like logits, counts or scores. Convert them, or use
     {.code score = \"precomputed\"} if larger means less plausible."
  }
}

# Three standard errors, so that a model that knows nothing seldom warns.
is_clear_gap <- function(gap, values) {
  n <- length(values)
  n >= 5 && isTRUE(gap >= 0.001 && gap >= 3 * stats::sd(values) / sqrt(n))
}

# With two labels 1 - p sums to 1 as well, but is low for the true label.
warn_if_scores_inverted <- function(predictions, true_score) {
  values <- prediction_rows(predictions, seq_len(min(predictions$n_rows, 100)))
  if (isTRUE(all(values >= 0, abs(rowSums(values) - 1) <= 0.005)) &&
        is_clear_gap(mean(true_score) - 1 / ncol(values), true_score)) {
    warn_afcp(
      c("{.code score = \"precomputed\"} needs scores, but the predictions look
         like probabilities.",
        x = "Rows sum to 1, and the true label has more than its share.",
        "!" = "Larger must mean less plausible, so sets will favour the least
               likely labels.",
        i = "For probabilities, use {.code score = \"lac\"}."),
      "inverted_scores"
    )
  }
}

warn_if_worse_than_chance <- function(true_probability, labels, lone_column) {
  chance <- 1 / length(labels)
  average <- mean(true_probability)
  if (!is_clear_gap(chance - average, true_probability)) {
    return(invisible())
  }
  warn_afcp(
    c("The model does worse than chance, so its columns may be swapped.",
      x = "It gives the true label a mean probability of {signif(average, 2)};
           guessing gives {signif(chance, 2)}.",
      i = if (isTRUE(lone_column$assumed)) {
        "The one column was taken as the probability of
         {show_text(lone_column$label)}. If it is not, name it for its label."
      } else {
        "Check that each column is named for the label that it holds."
      }),
    "swapped_columns"
  )
}
