# A learner whose prediction for a row is the sum of the ids that it was trained
# on, plus the row's own id in thousandths.
id_learner <- function(formula, data) {
  total <- sum(data$id)
  function(new_data) total + new_data$id / 1000
}

# The scores of a fit's calibration rows, in increasing order.
sorted_scores <- function(fit) {
  sort(fit$tables$scores)
}

# The held-out predictions that calibration would use for `data`.
held_for <- function(model, data) {
  unname(drop(calibration_predictions(model, data)))
}
