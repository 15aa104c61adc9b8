# Chooses the predictions by which held-out rows may be sorted into groups.

# Held-out predictions can give away their rows' errors to anything that sorts
# by them. Where the final model predicts nearly the same for many rows, a row's
# held-out prediction is the lower just because its own outcome was the higher.
# Says for which rows the `final` prediction is the safer one to sort by.
needs_final <- function(held, final, y) {
  known <- which(is.finite(held + final + y))
  needs <- logical(length(y))
  errors <- (y - held)[known]
  held <- held[known]
  final <- final[known]

  # Rows that share a final prediction, on which each has little influence.
  tie <- vctrs::vec_group_id(final)
  sums <- rowsum(cbind(1, (final - held)^2, errors^2), tie)
  is_tied <- (sums[, 1] >= 5 & sums[, 2] < 0.3^2 * sums[, 3])[tie]

  # How alike the errors of neighbours are, with ties broken at random.
  shuffled <- with_private_seed(sample.int(length(known)))
  ranks <- as.vector(scale(rank(errors)))
  likeness <- function(position) {
    sorted <- ranks[order(position, shuffled)]
    mean(sorted[-1] * sorted[-length(sorted)])
  }
  gain <- likeness(ifelse(is_tied, final, held)) - likeness(final)
  needs[known] <- is_tied | isTRUE(gain > 3 / sqrt(length(known)))
  needs
}

# The predictions from which calibration rows get the attribute `.pred`.
grouping_predictions <- function(fit, data, predictions, y) {
  if (is.null(fit[["held_out"]]) || task_of(fit)$has_labels || is.null(y)) {
    return(predictions)
  }
  final <- ask_model(fit$model, data, fit$score, fit$alpha)
  middle <- function(table) {
    bounds <- predicted_bounds(table, fit$score)
    (bounds$lower + bounds$upper) / 2
  }
  rows <- needs_final(middle(predictions), middle(final), bare_numbers(y))
  final <- table_matrix(final)
  values <- like_final(table_matrix(predictions), final)
  values[rows, ] <- final[rows, ]
  prediction_table(values, nrow(data), "model", "data")
}
