# Predicts from a trained learner of mlr3.

#' @export
adapt.Learner <- function(model) {
  if (!model$task_type %in% c("classif", "regr")) {
    abort_model_task(paste("tasks of type", show_text(model$task_type)))
  }
  fitted <- model$model %||% abort_untrained("$train()")
  if (model$task_type == "classif" && model$predict_type != "prob") {
    abort_no_probabilities("predict_type = \"prob\"")
  }
  task <- model$state$train_task
  if (is.null(task)) {
    return(adapt_without_task(fitted))
  }
  by_column <- \(x) stats::setNames(x, task$col_info$id)
  levels <- by_column(task$col_info$levels)
  labels <- if (model$task_type == "classif") levels[[task$target_names]]
  new_adaptor(
    model, "mlr3", terms = NULL, labels = labels,
    outcome = \() as.symbol(task$target_names),
    quantiles = model$predict_type == "quantiles" &&
      length(model$quantiles) > 1,
    inputs = function(data) {
      names <- c(task$feature_names, task$col_roles$offset)
      restore_levels(select_predictors(data, names), levels,
                     by_column(task$col_info$type), allow_new = TRUE)
    },
    predict = function(rows, quantiles, ...) {
      # Predicting writes to a learner's log.
      result <- model$clone(deep = TRUE)$predict_newdata(rows)
      if (!is.null(quantiles)) {
        return(pick_quantiles(result$quantiles, model$quantiles, quantiles))
      }
      if (is.null(labels)) result$response else result$prob
    },
    compare = \(data) comparable_rows(fitted, data)
  )
}

# resample() keeps no task, without which only the model inside can predict.
adapt_without_task <- function(fitted) {
  inner <- adapt(if (is.object(fitted)) fitted else fitted[["model"]])
  if (is.null(inner$predict) || (inner$coded && !is.null(inner$labels))) {
    abort_refit("The learner kept no task, which it needs in order to predict.",
                "$train(task, row_ids)")
  }
  inner
}
