#' Coverage and set size in each group
#'
#' Predicts rows whose outcomes are known, and counts how often each group is
#' covered. Equal coverage can come with very unequal sets, so size is shown
#' beside it. Use rows that neither the model nor the calibration has seen.
#'
#' @param fit A fit of class `afcp_fit`; or a named list of fits of one task, to
#'   compare them. Fits with a randomised score share the same draws.
#' @param new_data A data frame with the outcome and the attributes. A missing
#'   outcome or prediction is an error, so that no row is left out in silence.
#' @param ... Must be empty.
#' @param predictions A numeric matrix, data frame or vector with one row for
#'   each row of `new_data`; or `NULL` to ask the model. For a list of fits it
#'   is used for all, or can be a list named for the fits that need it.
#' @param sensitive The attributes to report, as a character vector of column
#'   names or a one-sided formula; or `NULL` for the fit's own. A term that the
#'   fit has too is cut as at calibration; any other is cut on `new_data`.
#' @param by_label A logical. `TRUE` adds a row for each true label, under the
#'   attribute `"(label)"`.
#' @param outlier A string, for outlier tests only: the name of the logical
#'   column that is `TRUE` for the real outliers.
#' @inheritParams predict.afcp_fit
#'
#' @return A tibble of class `afcp_assessment`. Its first row is for all rows,
#'   with `attribute` and `group` both `"(all)"`; then there is one for each
#'   group in `new_data`. The columns are:
#'
#'   * `attribute`, `group` and the number of rows, `n`. A missing value is the
#'     group `NA`;
#'   * `coverage`, with an exact binomial 95% interval from `conf_low` to
#'     `conf_high`;
#'   * `size`: the mean number of labels, or the mean width;
#'   * `singleton` and `empty`: the shares of results that hold one value, and
#'     none. An empty interval is a miss of width 0.
#'
#'   For outliers, `fpr` (the share of inliers called outliers, to which the
#'   interval belongs) stands for `coverage`, and `tpr` (the share of outliers
#'   found) for `size`. They are followed by `n_inliers` and `n_outliers`; a
#'   rate is `NA` where its count is 0.
#'
#'   For a list of fits the results are stacked, with a `method` column.
#' @seealso [autoplot()][autoplot.afcp_assessment()] draws the result.
#' @examples
#' set.seed(1)
#' part <- split(quakes, sample(rep_len(1:3, nrow(quakes))))
#' model <- lm(stations ~ mag, part[[1]])
#' fit <- afcp(model, part[[2]], ~ I(mag > 4.8))
#'
#' assess_coverage(fit, part[[3]])
#' assess_coverage(fit, part[[3]], sensitive = ~ cut(depth, c(0, 300, 700)))
#' @export
assess_coverage <- function(fit, new_data, ..., predictions = NULL,
                            sensitive = NULL, by_label = FALSE, outlier = NULL,
                            allow_empty = TRUE, u = NULL, newdata) {
  check_no_dots(...)
  fits <- check_fits(fit)
  new_data <- pick_new_data(new_data, newdata)
  task <- fits[[1]]$task
  check_assess_options(task, by_label, outlier)
  check_quoted(sensitive)

  if (is.null(u) && any(vapply(fits, function(fit) fit$score$randomize, NA))) {
    u <- stats::runif(nrow(new_data))
  }
  assess_fit <- function(fit, predictions) {
    result <- predict.afcp_fit(fit, new_data, predictions = predictions,
                               allow_empty = allow_empty, u = u)
    assess_result(unclass(fit), result, new_data, sensitive, by_label, outlier)
  }
  predictions <- predictions_by_fit(predictions, fits)
  tables <- warn_once(Map(assess_fit, fits, predictions))
  table <- vctrs::vec_rbind(!!!tables,
                            .names_to = if (!is.null(names(fits))) "method")
  tibble::new_tibble(
    table, nrow = nrow(table), class = "afcp_assessment",
    alpha = unique(vapply(fits, function(fit) fit$alpha, 0)),
    task = task,
    methods = vapply(fits, function(fit) method_key(unclass(fit)), "")
  )
}

check_fits <- function(fit) {
  check_supplied(fit)
  if (!rlang::is_bare_list(fit)) {
    check_fit(fit)
    return(list(fit))
  }
  if (!rlang::is_named(fit) || anyDuplicated(names(fit)) > 0) {
    abort_afcp(
      c("A list of fits must give each a name of its own.",
        i = "For example, {.code list(marginal = fit1, afcp = fit2)}."),
      "argument"
    )
  }
  checked <- Map(check_fit, fit, paste0("fit$", names(fit)))
  tasks <- unique(vapply(checked, `[[`, "", "task"))
  if (length(tasks) > 1) {
    abort_afcp(
      c("The fits must share one task, but are for {show_list(tasks)}.",
        i = "Assess each task on its own."),
      "conflict"
    )
  }
  fit
}

predictions_by_fit <- function(predictions, fits) {
  if (!is.null(names(fits)) && rlang::is_bare_list(predictions)) {
    if (!rlang::is_dictionaryish(predictions) ||
          !all(names(predictions) %in% names(fits))) {
      abort_afcp(
        c("A list of {.arg predictions} must be named for the fits.",
          i = "The fits are {show_text(names(fits))}."),
        "argument"
      )
    }
    return(predictions[names(fits)])
  }
  has_model <- vapply(fits, function(fit) !is.null(fit[["model"]]), NA)
  if (!is.null(predictions) && any(has_model) && !all(has_model)) {
    abort_afcp(
      c("{.arg predictions} would also replace the model of
         {show_text(names(fits)[has_model])}.",
        i = "Give a list of predictions, named for the fits that need them:
             {show_text(names(fits)[!has_model])}."),
      "conflict"
    )
  }
  rep(list(predictions), length(fits))
}

check_assess_options <- function(task, by_label, outlier) {
  check_flag(by_label)
  if (by_label) {
    check_has_labels(task, "by_label = TRUE")
  }
  if (task == "outliers") {
    if (!rlang::is_string(outlier)) {
      abort_argument(outlier, "outlier",
                     "the name of the logical column that marks the outliers")
    }
  } else if (!is.null(outlier)) {
    abort_afcp(
      c("{.arg outlier} is for outlier tests, but this fit is for {task}.",
        i = "Leave it out."),
      "conflict"
    )
  }
}

assess_result <- function(fit, result, new_data, sensitive, by_label, outlier) {
  check_complete(which(is.na(result$.protected)), "The prediction")
  rows <- switch(fit$task,
    labels = assess_label_rows(fit, result, new_data),
    intervals = assess_interval_rows(fit, result, new_data),
    outliers = assess_outlier_rows(result, new_data, outlier)
  )
  attributes <- if (is.null(sensitive)) {
    fit$attributes
  } else {
    lapply(as_attributes(sensitive, new_data, required = FALSE), cut_as_in, fit)
  }
  tables <- lapply(attributes, function(attribute) {
    coded <- code_attribute(attribute, new_data, "new_data")
    summarise_rows(rows, attribute_names(list(attribute)),
                   group_names(coded$attribute), row_codes(coded))
  })
  vctrs::vec_rbind(
    summarise_rows(rows, "(all)", "(all)", rep(1L, nrow(new_data)), TRUE),
    !!!tables,
    if (by_label) {
      summarise_rows(rows, "(label)", quote_group(fit$labels), rows$label)
    }
  )
}

# Keeps a term such as `age > median(age)` at its value from calibration.
cut_as_in <- function(attribute, fit) {
  frozen <- unlist(lapply(fit$attributes, `[[`, "variables"), recursive = FALSE)
  name_of <- function(variables) vapply(variables, `[[`, "", "name")
  place <- match(name_of(attribute$variables), name_of(frozen))
  attribute$variables[!is.na(place)] <- frozen[place[!is.na(place)]]
  attribute
}
