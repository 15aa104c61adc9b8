# The task of labels: scores calibration rows, and gives sets or decisions.

score_label_rows <- function(score, predictions, y, u, info) {
  values <- outcome_values(y, column_labels(predictions))
  check_no_blanks(values, predictions)
  values$rank <- value_ranks(y, values)
  chosen <- choose_labels(values, predictions, info$labels, score)
  labels <- chosen$labels
  truth <- label_codes(values, labels, first = 0L)
  if (score$name == "ordinal") {
    check_labels_ordered(labels, values)
  }
  predictions$columns <- match_columns(predictions, labels, chosen$dropped,
                                       NULL, score)

  scored <- in_core(
    cpp_score_true_labels(score, predictions, u, truth, n_threads())
  )
  check_probabilities(predictions, scored$invalid)
  check_complete(scored$missing, "The prediction")

  lone_column <- if (any(predictions$columns < 0)) {
    find_lone_column(predictions, labels)
  }
  warn_if_dropped(chosen$dropped)
  list(scores = scored$scores, truth = truth, labels = labels,
       dropped = chosen$dropped, lone_column = lone_column,
       column_names = column_labels(predictions, labels))
}

warn_if_dropped <- function(dropped) {
  if (length(dropped) > 0) {
    warn_afcp(
      c("The model dropped the {cli::qty(length(dropped))}label{?s}
         {show_text(dropped)}, which had no training rows.",
        i = "{cli::qty(length(dropped))}{?It gets/They get} probability 0. If
             {?it/they} cannot occur, give the outcome as a factor without
             {?that level/those levels}."),
      "dropped_label"
    )
  }
}

predict_label_rows <- function(fit, rows, options, inner = NULL) {
  kept <- if (!is.null(inner)) kept_labels(inner)
  result <- predict_labels(fit, rows$predictions, rows$groups, rows$u,
                           options$type, options$allow_empty, kept)
  if (options$likeliest_first) {
    result$.pred_set <- rank_sets(result$.pred_set, fit, rows$predictions)
  }
  result
}

# A logical matrix of rows by labels. A referral stands for every label.
kept_labels <- function(result) {
  decision <- result[[".decision"]]
  if (is.null(decision)) {
    return(as.matrix(result$.pred_set))
  }
  by_decision <- rbind(diag(nlevels(decision) - 1) == 1, TRUE)
  by_decision[as.integer(decision), , drop = FALSE]
}

# `kept` is a logical matrix of the labels that stay whatever their scores.
predict_labels <- function(fit, predictions, columns, u, type,
                           allow_empty = TRUE, kept = NULL) {
  predictions$columns <- match_columns(
    predictions, fit$labels, fit$dropped_labels, fit$lone_column, fit$score
  )
  warn_if_columns_changed(predictions, fit)
  is_table <- is.null(type)
  is_decision <- identical(type, "decision")
  protection <- if (is_table) protection_wording(fit)
  wanted <- list(
    keep = if (identical(type, "matrix")) fit$labels,
    p_values = if (identical(type, "p_value")) fit$labels,
    thresholds = if (identical(type, "threshold")) fit$labels,
    sets = if (is_table) set_wording(fit$labels),
    decisions = if (is_decision) TRUE,
    for_all = protection,
    for_any = if (judges_labels_apart(fit)) protection
  )
  result <- judge_candidates(fit, predictions, columns, u, wanted,
                             allow_empty && !is_decision, kept)
  if (is_decision) {
    decision <- label_factor(result$decisions, decision_levels(fit$labels))
    return(new_predictions(list(.decision = decision), result$missing, NULL))
  }
  if (!is_table) {
    return(result$keep %||% result$p_values %||% result$thresholds)
  }
  new_predictions(
    list(
      .pred_set = new_pred_set(result$sets, fit$labels),
      .set_size = result$sizes,
      .protected = result$for_all,
      .protected_any = result$for_any
    ),
    result$missing
  )
}

# Each row's decision, as a factor. `columns` come from new_group_columns().
decide_labels <- function(fit, predictions, columns, u) {
  predict_labels(fit, predictions, columns, u, "decision")$.decision
}

# The labels, and then the referral. If a label is spelt like that, it goes in
# backticks, and so does any label that could then be taken for it.
decision_levels <- function(labels) {
  if ("(refer)" %in% labels) {
    labels <- backtick(labels, labels == "(refer)" | startsWith(labels, "`"))
  }
  c(labels, "(refer)")
}

set_sizes <- function(fit, result) {
  if (is.matrix(result)) cpp_count_kept(result) else as.double(result$.set_size)
}

judges_labels_apart <- function(fit) {
  fit$by_label || ".label" %in% attribute_answers(fit$attributes)
}

judge_candidates <- function(fit, predictions, columns, u, wanted,
                             allow_empty = TRUE, kept = NULL) {
  result <- in_core(cpp_predict_sets(
    fit, fit$tables, fit$score, predictions, u, columns, allow_empty, kept,
    wanted, n_threads()
  ))
  check_probabilities(predictions, result$invalid)
  result
}

set_wording <- function(labels) {
  cpp_set_wording(labels)
}
