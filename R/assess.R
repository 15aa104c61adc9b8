#' Coverage and set size in each group
#'
#' Counts how often each group is covered, in rows whose outcomes are known, by
#' a fit or by sets from any other tool. Equal coverage can come with very
#' unequal sets, so size is shown beside it. Printing ends in a verdict.
#'
#' Use rows that neither the model nor the calibration has seen. There is a
#' warning if their scores show them to be calibration rows; with a randomised
#' score, only if four or more groups have the very sizes that they had.
#'
#' @section Sets from other tools:
#'
#' In place of a fit, give results for the rows of `new_data`, in order, with
#' `outcome`, `sensitive` and `alpha`:
#'
#' * a logical matrix or data frame, with the labels as column names;
#' * a list of label vectors;
#' * a data frame with `.pred_set`: such a list, or text as in `"{a, b}"`;
#' * a data frame with `.pred_lower` and `.pred_upper`, or a logical `.outlier`.
#'
#' @section Hidden gaps:
#'
#' `watch` and `depth` search the rows for groups that nobody named: each value
#' of each watched attribute, and each combination of up to `depth` attributes,
#' reported or watched. These are the groups of [equalized()]. So numbers go
#' through [bands()], `~ .` is every usable column but the outcome, and `.label`
#' and `.pred` can be named, as in `watch = ~ . + .label, depth = 2`. Only the
#' groups found short are added to the table. Every group searched counts in
#' `p_adjusted`, so a wider search needs stronger evidence for each.
#'
#' For sets from another tool, `.pred` is their column `.pred_class` or `.pred`,
#' or else the middle of an interval. For a fit it is on the model's scale.
#'
#' @section The verdict:
#'
#' A group is `short` if these rows show that it is covered less than the
#' target. For sets that meet the target in every group, the chance that any is
#' called short is at most 5%.
#'
#' But a method's guarantee is an average over calibration samples, and each
#' sample leaves its fit a little above or below the target. So for a fit, the
#' verdict sets apart the short groups that such luck could explain. It tests
#' the misses against their beta-binomial distribution, given the calibration
#' rows behind the group's thresholds, with Bonferroni's correction. That is
#' exact for one threshold, and approximate for a group that spans several.
#'
#' With no gap, a search of all pairs of eight attributes in 3,000 rows found a
#' `short` group in 2% of runs for intervals that cover exactly 90%. For
#' [marginal()] and [equalized()] it did in 6% and 10% of runs after 3,000
#' calibration rows, and in 22% and 35% after 300; but the verdict called a gap
#' real in 3% or fewer. Those are 300 runs each of `audit.R`, in
#' `system.file("bench", package = "afcp")`.
#'
#' The verdict also points out:
#'
#' * a label that is missed, within some group, significantly often and at least
#'   twice as often as `alpha`;
#' * two groups of one attribute whose mean sizes differ by half or more;
#' * 5% or more of empty results, and any infinite ones, overall or in a group.
#'
#' The last two leave out groups of fewer than 30 rows. A table that has lost or
#' changed rows prints no verdict.
#'
#' @param fit A fit of class `afcp_fit`, or sets from another tool; or a named
#'   list of either, for one task, to compare them. Fits with a randomised score
#'   share the same draws.
#' @param new_data A data frame with the outcome and the attributes. A missing
#'   outcome or prediction is an error, so that no row is left out in silence.
#'   A lazy table of dbplyr is counted in its database; `predictions` then names
#'   its columns, as in [as_sql()].
#' @param ... Must be empty.
#' @param predictions A numeric matrix, data frame or vector with one row for
#'   each row of `new_data`; or `NULL` to ask the model. For a list of fits it
#'   is used for all, or can be a list named for the fits that need it.
#' @param sensitive The attributes to report, as a character vector of column
#'   names, a one-sided formula or a list of those; or `NULL` for the fit's own
#'   (for [equalized()], the promised ones, if any). A term that the fit has too
#'   is cut as at calibration; any other is cut on `new_data`. A list shares
#'   these groups, cut as in the first fit that has the term.
#' @param by_label A logical. `TRUE` adds a row for each true label, under the
#'   attribute `"(label)"`.
#' @param outlier A string, for outlier tests only: the name of the logical
#'   column that is `TRUE` for the real outliers. `NULL` takes every row for an
#'   inlier.
#' @param watch More attributes to search, in the same forms as `sensitive`; or
#'   `NULL`.
#' @param depth A whole number, 1 or more: the most attributes in a combination
#'   that is searched.
#' @param outcome A string, for sets from another tool: the name of the column
#'   of true values.
#' @param alpha A number between 0 and 1, for sets from another tool: the miss
#'   rate that they promise. `NULL` means 0.1.
#' @inheritParams predict.afcp_fit
#'
#' @return A tibble of class `afcp_assessment`. Its first row is for all rows,
#'   with `attribute` and `group` both `"(all)"`; then there is one for each
#'   group in `new_data`, and last the hidden gaps. The columns are:
#'
#'   * `attribute`, `group` and the number of rows, `n`. A missing value is the
#'     group `NA`;
#'   * `coverage`, with an exact binomial 95% interval from `conf_low` to
#'     `conf_high`;
#'   * `size`: the mean number of labels, or the mean width;
#'   * `singleton` and `empty`: the shares of results that hold one value, and
#'     none. An empty interval is a miss of width 0;
#'   * `p_adjusted`: the exact binomial p-value for "covered less than the
#'     target", adjusted by Holm's method over every group that was looked at;
#'     and `short`, whether it is below 0.05. A group with a `group_alpha` has
#'     its own target;
#'   * for intervals, the share that are `infinite`, and the `median_size`.
#'
#'   For outliers, `fpr` (the share of inliers called outliers, to which the
#'   interval and the test belong) stands for `coverage`, and `tpr` (the share
#'   of outliers found) for `size`. They are followed by `n_inliers` and
#'   `n_outliers`; a rate is `NA` where its count is 0.
#'
#'   For a list the results are stacked, with a `method` column, and each is
#'   tested on its own. There is a warning if their sizes are in different
#'   units.
#' @seealso [autoplot()][autoplot.afcp_assessment()] draws the result, and
#'   [report_coverage()] writes it up.
#' @examples
#' set.seed(1)
#' part <- split(quakes, sample(rep_len(1:3, nrow(quakes))))
#' model <- lm(stations ~ mag, part[[1]])
#' fit <- afcp(model, part[[2]], ~ I(mag > 4.8))
#' assess_coverage(fit, part[[3]])
#' assess_coverage(fit, part[[3]], watch = ~ ., depth = 2)
#'
#' # The model's own intervals, which are not conformal.
#' bounds <- predict(model, part[[3]], interval = "prediction", level = 0.9)
#' sets <- data.frame(.pred_lower = bounds[, "lwr"],
#'                    .pred_upper = bounds[, "upr"])
#' assess_coverage(sets, part[[3]], outcome = "stations",
#'                 sensitive = ~ I(mag > 4.8))
#' @export
assess_coverage <- function(fit, new_data, ..., predictions = NULL,
                            sensitive = NULL, by_label = FALSE, outlier = NULL,
                            allow_empty = TRUE, u = NULL, newdata,
                            watch = NULL, depth = 1, outcome = NULL,
                            alpha = NULL, scale = "model", inverse = NULL,
                            limits = NULL) {
  check_no_dots(...)
  sources <- as_sources(fit, outcome, alpha)
  new_data <- pick_new_data(new_data, newdata, may_be_lazy = TRUE)
  check_assess_options(sources[[1]]$task, by_label, outlier)
  check_quoted(sensitive)
  check_quoted(watch)
  check_count(depth)
  check_for_fits(sources, c(
    predictions = !is.null(predictions), allow_empty = !isTRUE(allow_empty),
    u = !is.null(u), scale = !identical(scale, "model"),
    inverse = !is.null(inverse), limits = !is.null(limits)
  ))
  sources <- with_units(sources, scale, inverse, limits)

  is_lazy <- is_lazy_table(new_data)
  if (is_lazy) {
    refuse_lazy_options(u = u, watch = watch, depth = if (depth > 1) depth,
                        scale = scale, inverse = inverse)
  }
  is_random <- vapply(sources, function(x) isTRUE(x$score$randomize), NA)
  options <- list(
    sensitive = sensitive, by_label = by_label, outlier = outlier,
    watch = watch, depth = depth, allow_empty = allow_empty, stack = sources,
    u = u %||% if (any(is_random) && !is_lazy) stats::runif(nrow(new_data))
  )
  tallies <- warn_once(Map(if (is_lazy) tally_lazy else tally_source, sources,
                           predictions_by_fit(predictions, sources),
                           MoreArgs = list(new_data, options)))
  new_assessment(tallies, sources)
}

tally_source <- function(source, predictions, new_data, options) {
  rows <- if (is_given(source)) {
    given_rows(source, new_data, options$outlier)
  } else {
    predicted_rows(source, new_data,
                   new_prediction_table(source, new_data, predictions), options)
  }
  codings <- code_assessed(source, rows, new_data, options$sensitive,
                           options$watch, options$stack)
  count <- function(rows) count_named(rows, codings$named, options$by_label)
  tally <- list(groups = count(rows))
  if (source$task == "labels") {
    tally$labels <- count_labels(rows, codings$named)
  }
  if (!is.null(options$watch) || options$depth > 1) {
    tally$search <- search_groups(rows, codings, options$depth, source,
                                  options$by_label)
  }
  # report_coverage() attaches the marginal fit, to be judged on the same draws.
  if (!is.null(source[["before"]])) {
    before <- c(source$before, source["units"])
    tally$before <- count(
      predicted_rows(before, new_data, rows$predictions, options)
    )
  }
  tally$is_calibration <- !is_given(source) &&
    warn_if_calibration_rows(source, rows, new_data, tally$groups)
  tally
}

# The figures for a `result` that predict() has made already.
assess_result <- function(fit, result, new_data, sensitive, by_label, outlier) {
  rows <- result_rows(fit, result, new_data, outlier)
  codings <- code_assessed(fit, rows, new_data, sensitive)
  count_figures(count_named(rows, codings$named, by_label))
}
