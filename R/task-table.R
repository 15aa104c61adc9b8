# All that R knows of each task: labels, intervals and outliers.

# results      what a fit gives, as a heading names it
# things       the same in a sentence
# has_outcome  whether rows have an outcome to cover; outliers have none
# has_labels   whether the candidates are labels
# counted      function(missed, total): the part of the total that is shown as
#              a rate. With the total left at 1, it turns a miss rate into it
# rate_column  that rate's column in a table of results, and its `rate_name`
# rate_title   the same on an axis, and the `plot_title` over rate and cost
# cost_column  what a low miss rate is paid with, and its `cost_name`
# cost_is_rate whether that cost is a share, and not a size
# goal         what `alpha` sets: a "target" to reach or a "limit" to stay under
# failure      the words around that goal's figure, for a group that misses it
# badge        one word for such a group
# trials       the rows that the promise is about
# unbounded    what an infinite threshold comes to
# promise      function(alpha): the promise in words
new_task <- function(results, things, cost_name, unbounded, plot_title,
                     has_outcome = TRUE, has_labels = FALSE,
                     counted = function(missed, total = 1) total - missed,
                     rate_column = "coverage", rate_name = "Coverage",
                     rate_title = rate_name,
                     cost_column = "size", cost_is_rate = FALSE,
                     goal = "target", failure = c("short of the", "target"),
                     badge = "short", trials = "rows",
                     promise = function(alpha) {
                       paste("at least", show_target(1 - alpha),
                             "of cases are covered")
                     }) {
  as.list(environment())
}

task_table <- list(
  labels = new_task(
    "Prediction sets", "sets", "Mean set size", "sets hold every label",
    "Coverage and set size", has_labels = TRUE
  ),
  intervals = new_task(
    "Prediction intervals", "intervals", "Mean width", "intervals are infinite",
    "Coverage and interval width"
  ),
  outliers = new_task(
    "Outlier tests", "tests", "Outliers found", "no row is called an outlier",
    "False alarms and detections", rate_title = "Inliers called outliers",
    has_outcome = FALSE, counted = function(missed, total = 1) missed,
    rate_column = "fpr", rate_name = "False alarms", cost_column = "tpr",
    cost_is_rate = TRUE, goal = "limit", badge = "over", trials = "inliers",
    failure = c("above the", "limit on false alarms"),
    promise = function(alpha) {
      paste("at most", show_target(alpha), "of inliers are called outliers")
    }
  )
)

# `x` is a task's name, or anything that has a `task`, such as a fit.
task_of <- function(x) {
  task_table[[if (is.character(x)) x else x$task]]
}

check_has_labels <- function(task, option) {
  if (task != "labels") {
    abort_afcp(
      c("{.code {option}} needs labels, and {task} have none.",
        i = "Leave it out, or use a score for labels."),
      "conflict"
    )
  }
}
