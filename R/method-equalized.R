# The method that covers every group at once, by giving each a budget of misses.

#' Cover every group at once
#'
#' Calibrates a fitted model so that its sets, intervals or outlier tests are
#' right at least `1 - alpha` of the time in every group that you name, and
#' nearly so in every combination of them. This is the method for everyday data;
#' `vignette("choosing")` says when to use another.
#'
#' Each group has a budget of misses: a tenth of its rows, at 90%. Calibration
#' walks from the worst score to the best, and misses a row only if all its
#' groups can still afford it. A group's threshold is the score at which its
#' budget runs out, and a new row takes the largest among its groups. The aim is
#' that of multivalid, or group-conditional, coverage in overlapping groups
#' (Gibbs, Cherian and Candès, 2023). `vignette("every-group")` shows it at
#' work.
#'
#' @section What is guaranteed:
#'
#' If calibration rows and new rows are exchangeable, and the model saw neither,
#' then for all these groups at once a new row is covered with at least the
#' probability in the `guaranteed` column of [tidy()][tidy.afcp_fit()]:
#'
#' * **Everyone**: `1 - alpha`.
#' * **Promised** groups, the values of each attribute in `sensitive`:
#'   `1 - alpha`, if the group has `min_size - 1` calibration rows or more. A
#'   smaller one, or an unseen value, gets at least the marginal threshold.
#' * **Watched** groups, the values of each attribute in `watch` and the
#'   combinations of 2 to `depth` attributes from both lists: `slack` standard
#'   errors less, again with `min_size - 1` rows or more. One that the model
#'   serves well costs nothing.
#'
#' Nothing is promised for any other group. Sets are not nested across `alpha`,
#' so there are no p-values.
#'
#' @section Weights and clusters:
#'
#' With `weights` or `cluster`, coverage is for a random row of the population
#' that the weights stand for. Each group's budget is then set by its
#' *effective* rows: how many independent rows of equal weight its rows are
#' worth. The result is **approximate, not guaranteed**. New rows need neither a
#' weight nor a cluster. See `vignette("surveys")`.
#'
#' @section Confidence:
#'
#' The guarantee above is an average over calibration samples. With
#' `confidence = 0.95`, in 95% of samples everyone and all the *certified*
#' groups are truly covered at their targets, all at once. A promised group is
#' certified if it has enough rows; nothing is claimed for the others. This is
#' exact for one attribute with nothing watched. With overlapping groups the
#' proof has one gap, though no simulation has shown a shortfall; with weights
#' or clusters it is approximate.
#'
#' @section Attributes:
#'
#' They are given as for [afcp()]. A numeric, date or time attribute with more
#' than 10 distinct values goes through [bands()]. In a formula `.` is every
#' usable column but the outcome, and the fit says which it left out. A watched
#' attribute that differs from a promised one of the same name is marked
#' `(watched)`. Two more names can be used, alone or in a term:
#'
#' * `.label` is the true label of a calibration row, and each candidate in turn
#'   for a new row. In `sensitive` it promises each label (class-conditional
#'   coverage), and with `depth = 2` it watches each label within each group. A
#'   rare label falls back on the marginal threshold.
#' * `.pred` is the model's own answer: the likeliest label, or the predicted
#'   number (for `"cqr"`, the middle of its bounds), always in bands. Outliers
#'   have none.
#'
#' There can be at most 5,000 attributes and combinations of them: 99 attributes
#' at `depth = 2`, or 31 at `depth = 3`.
#'
#' @inheritParams afcp
#' @param data A data frame of calibration rows, which the model was not trained
#'   on; for outlier detection, inliers only. Or a design from the survey or
#'   srvyr package, which brings its weights, and its first-stage units as
#'   clusters.
#' @param alpha A number between 0 and 1: the share of rows that may be missed.
#'   Or one for each label, by name, as in `c(yes = 0.05, no = 0.3)`, which
#'   implies `by_label = TRUE`.
#' @param sensitive The promised attributes: a character vector of column names,
#'   a one-sided formula, or a list of those that names its terms. It may be
#'   `NULL` if `watch` is not.
#' @param by_label A logical. `TRUE` calibrates each label on its own rows, so
#'   that each label within each group is promised. That needs far more rows
#'   than `.label` does. The two can't be used together.
#' @param watch More attributes, in the same forms as `sensitive`; or `NULL`.
#' @param depth A whole number, 1 or more: the most attributes in a watched
#'   combination.
#' @param slack A number, 0 or more: how many standard errors a watched group
#'   may fall short.
#' @param min_size A whole number, 1 or more: a smaller group has the budget of
#'   one of this size. `NULL` gives `2 / alpha`, rounded up. With 1, the
#'   smallest groups get infinite thresholds.
#' @param group_alpha A named list of named numeric vectors, or `NULL`: other
#'   miss rates for some promised groups, as in
#'   `list(age_group = c("80+" = 0.05))`. Such a rate is for all of the group's
#'   labels.
#' @param tight A logical. `TRUE` gives easy groups thresholds below the
#'   marginal one, so some of their sets are empty. `FALSE` never does.
#' @param weights Sampling weights: a column's name, a numeric vector (hardhat's
#'   importance weights too), or `NULL`. Only their ratios matter. A row of
#'   weight 0 is left out, and may lack its outcome.
#' @param cluster A column's name, or `NULL`. Rows with the same value belong
#'   together, as a patient's visits do.
#' @param confidence A number from 0.5 up to but not including 1, or `NULL`: the
#'   chance that this very calibration sample gives the coverage asked for.
#' @param blind Names of attributes in `sensitive`, or of the columns that they
#'   read; `TRUE` for all; or `NULL`. A blind attribute is promised, but is not
#'   read for a new row. Every row gets at least the threshold of its hardest
#'   group, so sets are larger. It joins no combination.
#' @inherit afcp return
#' @references Gibbs, I., Cherian, J. J. and Candès, E. J. (2023). Conformal
#'   prediction with conditional guarantees. \doi{10.48550/arXiv.2305.12616}
#' @family calibration methods
#' @examplesIf requireNamespace("survival", quietly = TRUE)
#' set.seed(1)
#' people <- survival::flchain
#' part <- split(people, sample(rep_len(1:3, nrow(people))))
#' model <- glm(death ~ age + sex + kappa + lambda, binomial, part[[1]])
#'
#' fit <- equalized(model, part[[2]], c("sex", "age"))
#' fit
#' predict(fit, head(part[[3]]))
#'
#' # In each group, miss at most 5% of the deaths, and 30% of the survivors.
#' equalized(model, part[[2]], c("sex", "age"),
#'           alpha = c("1" = 0.05, "0" = 0.3))
#'
#' # Be 90% sure of this very sample.
#' equalized(model, part[[2]], c("sex", "age"), confidence = 0.9)
#'
#' # Promise each sex, but never read that column for a new row.
#' model <- glm(death ~ age + kappa + lambda, binomial, part[[1]])
#' equalized(model, part[[2]], c("sex", "age"), blind = "sex")
#' @export
equalized <- function(model, data, sensitive, outcome = NULL, ..., alpha = 0.1,
                      score = NULL, by_label = FALSE, watch = NULL, depth = 2,
                      slack = 1, min_size = NULL, group_alpha = NULL,
                      tight = TRUE, weights = NULL, cluster = NULL,
                      confidence = NULL, blind = NULL) {
  check_no_dots(...)
  check_flag(tight)
  check_quoted(watch)
  settings <- new_settings("equalized", alpha, by_label, tight = tight,
                           confidence = confidence)
  settings$budgets <- new_budgets(depth, slack, min_size, group_alpha, blind)
  if (missing(sensitive) && !is.null(watch)) {
    sensitive <- NULL
  }
  calibrate(settings, model, data, sensitive, outcome, score, watch, weights,
            cluster)
}
