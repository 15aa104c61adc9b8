#' @export
model_predictions.Learner <- function(model, new_data, ...) {
  with_model(model, package = "mlr3", {
    refuse_quantiles(...)
    task <- learner_task(model)
    labels <- learner_labels(task)
    if (!is.null(labels) && model$predict_type != "prob") {
      abort_no_probabilities("predict_type = \"prob\"")
    }
    is_factor <- task$col_info$type %in% c("factor", "ordered")
    by_column <- function(x) stats::setNames(x, task$col_info$id)[is_factor]
    inputs <- restore_levels(select_predictors(new_data, task$feature_names),
                             by_column(task$col_info$levels),
                             by_column(task$col_info$type), allow_new = TRUE)

    # Predicting writes to a learner's log.
    learner <- model$clone(deep = TRUE)
    predict_framework_rows(inputs, function(rows) {
      prediction <- learner$predict_newdata(rows)
      if (is.null(labels)) prediction$response else prediction$prob
    }, labels, names(inputs))
  })
}

#' @export
model_info.Learner <- function(model) {
  with_model(model, package = "mlr3", {
    task <- learner_task(model)
    labels <- learner_labels(task)
    new_model_info(as.symbol(task$target_names), labels, is.null(labels))
  })
}

#' @export
comparable_rows.Learner <- function(model, data) {
  comparable_rows(model$model, data)
}

learner_task <- function(model) {
  if (!model$task_type %in% c("classif", "regr")) {
    abort_model_task(paste("tasks of type", show_text(model$task_type)))
  }
  model$state$train_task %||% abort_untrained("$train()")
}

learner_labels <- function(task) {
  if (task$task_type == "classif") {
    task$col_info$levels[[match(task$target_names, task$col_info$id)]]
  }
}
