# What the engine does for each task. R/task-table.R has the words for each.

# score    function(score, predictions, y, u, info): the calibration rows'
#          `scores`, and what the fit must remember in order to score new rows
# predict  function(fit, rows, options, inner): what predict() gives for
#          the `predictions`, `groups` and draws `u` in `rows`. If the result at
#          a lower coverage is given as `inner`, this one contains it
# sizes    function(fit, result): see row_sizes(). Outlier tests have none
task_steps <- list(
  labels = list(
    score = score_label_rows, predict = predict_label_rows, sizes = set_sizes
  ),
  intervals = list(
    score = score_interval_rows, predict = predict_interval_rows,
    sizes = interval_sizes
  ),
  outliers = list(
    score = function(score, predictions, ...) score_outlier_rows(predictions),
    predict = predict_outlier_rows, sizes = function(fit, result) NULL
  )
)

# The size of each row's result: a set's number of labels, an interval's width,
# or the distance from the prediction to a one-sided bound. An empty result has
# size 0. `result` is from predict(), as a tibble or a logical matrix.
row_sizes <- function(fit, result) {
  task_steps[[fit$task]]$sizes(fit, result)
}
