# assess_levels(): what each level of coverage costs.

#' Coverage against size, over a range of levels
#'
#' Shows what each level of coverage costs, so that you can choose one. The fit
#' is [updated][update.afcp_fit] to each `alpha` and assessed on `new_data`,
#' with one run of the model.
#'
#' Choose the level by weighing the harm of a miss against that of a large set.
#' Don't choose one because its coverage happened to be high on these rows: that
#' is chance, and won't be repeated.
#'
#' @param fit A fit of class `afcp_fit`; or a named list of fits of one task.
#' @param new_data A data frame with the outcome and the attributes, of rows
#'   that neither the model nor the calibration has seen; or a survey design.
#' @param ... Passed to [assess_coverage()]: for example `sensitive`, `outlier`,
#'   `scale`, `weights` or `cluster`.
#' @param alpha A numeric vector of distinct values between 0 and 1.
#' @inheritParams assess_coverage
#' @param object,x A tibble of class `afcp_levels`, to draw.
#'
#' @return A tibble of class `afcp_levels`, with a row for each `method` and
#'   `alpha`. `coverage`, `conf_low`, `conf_high` and `size` are those of
#'   [assess_coverage()] for all rows. `worst_coverage` is the lowest of any
#'   group with 30 rows or more, and `worst_group` names it; both are `NA` if
#'   there is no such group. For outliers the columns are `fpr`, `tpr` and
#'   `worst_fpr`.
#'
#'   `autoplot()` and `plot()` draw coverage against size, as a ggplot.
#' @examples
#' set.seed(1)
#' part <- split(quakes, sample(rep_len(1:3, nrow(quakes))))
#' model <- lm(stations ~ mag, part[[1]])
#' fit <- equalized(model, part[[2]], ~ I(mag > 4.8))
#'
#' levels <- assess_levels(fit, part[[3]])
#' levels
#' autoplot(levels)
#' @export
assess_levels <- function(fit, new_data, ...,
                          alpha = c(0.02, 0.05, 0.1, 0.15, 0.2, 0.3),
                          predictions = NULL, u = NULL) {
  fits <- check_fits(fit)
  rows <- read_sampling(new_data, arg = "new_data")$data
  check_levels(alpha)
  alpha <- sort(as.double(alpha))
  predictions <- Map(predict_once, fits, predictions_by_fit(predictions, fits),
                     list(rows))
  names(predictions) <- names(fits) <- names(fits) %||% fits[[1]]$method
  if (is.null(u) && any(vapply(fits, function(fit) fit$score$randomize, NA))) {
    u <- stats::runif(nrow(rows))
  }
  task <- fits[[1]]$task
  tables <- warn_once(lapply(alpha, function(level) {
    assessed <- assess_coverage(lapply(fits, stats::update, alpha = level),
                                new_data, ..., predictions = predictions, u = u)
    summarise_level(assessed, level)
  }))
  table <- vctrs::vec_rbind(!!!tables)
  table <- vctrs::vec_slice(table, order(match(table$method, names(fits))))
  tibble::new_tibble(
    table, nrow = nrow(table), class = "afcp_levels", task = task,
    cost_name = cost_name(fits[[1]]),
    methods = vapply(fits, function(fit) method_key(unclass(fit)), "")
  )
}

predict_once <- function(fit, predictions, new_data) {
  if (is.null(predictions) && nrow(new_data) > 0) {
    table_matrix(new_prediction_table(check_fit(fit), new_data, NULL))
  } else {
    predictions
  }
}

# A row for each fit of an assessment.
summarise_level <- function(assessed, alpha) {
  task <- task_of(attr(assessed, "task"))
  overall <- as.data.frame(assessed)[assessed$attribute == "(all)", ]
  worst <- paste0("worst_", c(task$rate_column, "group"))
  vctrs::data_frame(
    method = overall$method, alpha = alpha,
    overall[c(task$rate_column, "conf_low", "conf_high", task$cost_column)],
    glance.afcp_assessment(assessed)[worst]
  )
}
