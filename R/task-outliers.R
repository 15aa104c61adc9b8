score_outlier_rows <- function(predictions) {
  scores <- only_column(predictions, "anomaly")
  check_complete(which_missing(scores), "The anomaly score")
  list(scores = scores)
}

# A row has one candidate, its own score, and is an outlier if that is dropped.
predict_outliers <- function(fit, predictions, columns, type = NULL) {
  scores <- list(values = only_column(predictions, "anomaly"),
                 n_rows = predictions$n_rows, columns = 1L)
  wanted <- list(keep = "score", sets = NULL,
                 p_values = if (!method_of(fit)$has_budgets) "score",
                 thresholds = if (!is.null(type)) "threshold",
                 for_all = protection_wording(fit), for_any = NULL)
  result <- judge_candidates(fit, scores, columns, double(), wanted)
  result$thresholds %||% new_predictions(
    list(
      .p_value = as.vector(result$p_values),
      .outlier = !as.vector(result$keep),
      .protected = result$for_all
    ),
    result$missing
  )
}
