#' Prediction sets, intervals or outlier tests for new rows
#'
#' Each row is judged on its own: with the same prediction and `u`, its result
#' does not depend on the other rows. The model must predict each row on its own
#' too, which a term such as `I(x - mean(x))` does not; see [afcp-limits].
#'
#' A row whose prediction is `NA` gets an `NA` result. A value of an attribute
#' that calibration never saw is a group of one, with a warning.
#'
#' Set `options(afcp.threads = )` to a whole number up to 256 to share the rows
#' among threads. The default is one, and any number gives the same results.
#'
#' @section The outcome's own scale:
#'
#' A model of `log(price)` gives intervals for `log(price)`. With
#' `scale = "outcome"` they are for `price`, and hold a price exactly when they
#' held its logarithm, so coverage is the same. afcp can undo `log()`,
#' `log1p()`, `log2()`, `log10()`, `sqrt()` and arithmetic with constants, also
#' nested, as in `-log(price / 1000 + 1)`. For any other transformation, or one
#' made before the model saw the data, give `inverse`. `.pred` is transformed
#' too, so it estimates a median rather than a mean.
#'
#' `limits` cuts off values that the outcome can't take, which costs no
#' coverage. It leaves `.pred` alone. An interval that holds no possible value
#' is empty, and has `NA` bounds.
#'
#' @param object A fit of class `afcp_fit`, from [afcp()] or another method.
#' @param new_data A data frame with the attributes, and with the predictors if
#'   the model is to be asked. Or a lazy table of dbplyr: `predictions` then
#'   names its columns, and the result is lazy too. See [as_sql()].
#' @param ... Must be empty.
#' @param predictions A numeric matrix, data frame or vector with one row for
#'   each row of `new_data`; or `NULL` to ask the model. It is needed when the
#'   fit was made from predictions.
#' @param type `NULL` for a tibble, or the string `"threshold"`. For labels it
#'   can also be `"matrix"` or `"p_value"`.
#' @param allow_empty A logical. `FALSE` puts the lowest-scoring label into a
#'   set that would be empty.
#' @param u A numeric vector of uniform draws, one for each row; or `NULL` to
#'   take them from R's generator, in row order. Only a randomised score uses
#'   them.
#' @param newdata A data frame: another spelling of `new_data`.
#' @param scale A string, for intervals: `"model"` for the scale that the model
#'   predicts on, or `"outcome"` to undo a transformation in its formula.
#' @param inverse A vectorised, monotone function from the model's scale to the
#'   outcome's, such as `sinh`; or `NULL`. It implies `scale = "outcome"`.
#' @param limits Two numbers, the least and the most that the outcome can be on
#'   its own scale, such as `c(0, Inf)`; or `NULL`.
#' @param likeliest_first A logical. `TRUE` lists each set from its likeliest
#'   label down, and `FALSE` in label order. The sets are the same.
#'
#' @return A tibble of class `afcp_predictions`, with one row for each row of
#'   `new_data`, in order. Its columns are:
#'
#'   * for labels, `.pred_set` (see [set_contains()]) and `.set_size`;
#'   * for intervals, `.pred` (not with `"cqr"`), `.pred_lower` and
#'     `.pred_upper`. When `"cqr"` keeps no value the bounds are `NA`, and count
#'     as a miss;
#'   * for outliers, `.p_value` (not with [equalized()]) and `.outlier`;
#'   * always, `.protected`: the attributes selected for every candidate
#'     outcome, joined by `" + "`, or `"none"`. For [equalized()] it is the
#'     attribute or combination, such as `"sex:age"`, whose threshold the row
#'     took, or `"none"` if that is not above the marginal one. A name that
#'     could be mistaken for these markers is put in backticks;
#'   * with `by_label` or `.label`, where labels seldom agree, also
#'     `.protected_any`: the attributes selected for at least one label.
#'
#'   `type = "matrix"` gives a logical matrix of rows by labels, and
#'   `type = "p_value"` a numeric one. A label is in the set when its p-value is
#'   above `alpha`; [equalized()] has no p-values. `type = "threshold"` gives a
#'   numeric matrix with a column for each label, or one column for the other
#'   tasks. A candidate is kept when its [score][scores] is at most that.
#' @examples
#' set.seed(1)
#' flowers <- transform(iris, wide = Sepal.Width > 3)[sample(150), ]
#' model <- glm(Species == "virginica" ~ Sepal.Width, binomial, flowers[1:50, ])
#' fit <- afcp(model, flowers[51:145, ], "wide")
#'
#' predict(fit, flowers[146:150, ])
#' predict(fit, flowers[146:150, ], type = "p_value")
#'
#' model <- lm(log(stations) ~ mag, quakes[1:500, ])
#' fit <- marginal(model, quakes[501:995, ])
#' predict(fit, quakes[996:1000, ], scale = "outcome", limits = c(10, Inf))
#' @export
predict.afcp_fit <- function(object, new_data, ..., predictions = NULL,
                             type = NULL, allow_empty = TRUE, u = NULL,
                             newdata, scale = "model", inverse = NULL,
                             limits = NULL, likeliest_first = FALSE) {
  check_no_dots(...)
  fit <- check_fit(object, "object")
  new_data <- pick_new_data(new_data, newdata, may_be_lazy = TRUE)
  check_predict_options(fit, type, allow_empty, likeliest_first)
  units <- interval_units(fit, scale, inverse, limits, type)
  if (is_lazy_table(new_data)) {
    refuse_lazy_options(type = type, u = u, scale = scale, inverse = inverse,
                        likeliest_first = if (likeliest_first) TRUE)
    return(predict_lazy(fit, new_data, predictions, allow_empty, limits))
  }
  check_result_size(nrow(new_data), length(fit$labels), type)
  u <- uniform_draws(fit$score, nrow(new_data), u)
  predictions <- new_prediction_table(fit, new_data, predictions)
  columns <- new_group_columns(fit, new_data, predictions)
  result <- switch(fit$task,
    labels = predict_labels(fit, predictions, columns, u, type, allow_empty),
    intervals = predict_intervals(fit, predictions, columns, type, units),
    outliers = predict_outliers(fit, predictions, columns, type)
  )
  if (likeliest_first) {
    result$.pred_set <- rank_sets(result$.pred_set, fit, predictions)
  }
  result
}

check_predict_options <- function(fit, type, allow_empty, likeliest_first) {
  check_flag(allow_empty)
  check_flag(likeliest_first)
  if (!is.null(type)) {
    check_type(type, fit)
  }
  if (!allow_empty) {
    check_has_labels(fit$task, "allow_empty = FALSE")
    if (!is.null(type) && type != "matrix") {
      abort_afcp(
        c("{.code allow_empty = FALSE} changes sets, but not
           {if (type == 'p_value') 'p-values' else 'thresholds'}.",
          i = "Leave it out, or use {.code type = \"matrix\"}."),
        "conflict"
      )
    }
  }
  if (likeliest_first) {
    check_has_labels(fit$task, "likeliest_first = TRUE")
    if (!is.null(type)) {
      abort_afcp(
        c("{.code likeliest_first = TRUE} orders sets, but not the columns of a
           matrix.",
          i = "Leave it out, or leave out {.arg type}."),
        "conflict"
      )
    }
  }
}

check_type <- function(type, fit) {
  check_choice(type, c("matrix", "p_value", "threshold"))
  if (type == "p_value" && method_of(fit)$has_budgets) {
    abort_afcp(
      c("{.fn {fit$method}} has no p-values, since its sets are not nested
         across {.arg alpha}.",
        i = "Use {.code type = \"threshold\"}."),
      "conflict"
    )
  }
  if (type != "threshold") {
    check_has_labels(fit$task, paste0("type = \"", type, "\""))
  }
}

new_predictions <- function(columns, missing_rows) {
  columns <- columns[!vapply(columns, is.null, NA)]
  if (length(missing_rows) > 0) {
    columns <- lapply(columns, vctrs::vec_assign, missing_rows, NA)
  }
  vctrs::new_data_frame(columns,
                        class = c("afcp_predictions", "tbl_df", "tbl"))
}
