#' @importFrom generics tidy
#' @export
generics::tidy

#' @importFrom generics glance
#' @export
generics::glance

#' @importFrom generics augment
#' @export
generics::augment

#' The audit of a fit, as a table
#'
#' The audit asks of each calibration row whether marginal calibration on the
#' other rows would have covered it. So it shows the problem that a fit has to
#' mend, and is the same for every method. For the coverage and set size that a
#' fit achieves, use [assess_coverage()] on other rows.
#'
#' `summary()` prints the audit with the fit's verdict. `tidy()` gives it as a
#' tibble, and `glance()` in one row.
#'
#' @param x,object A fit of class `afcp_fit`.
#' @param ... Must be empty.
#' @param by_label A logical. For a fit made with `by_label = TRUE`, `TRUE`
#'   gives a row for each group and label, with a `label` column.
#'
#' @return `tidy()` gives a tibble with a row for each group:
#'
#'   * `attribute` and `group`. A missing value is the group `NA`;
#'   * `n`, and how many of those rows were `missed`;
#'   * `coverage`, with an exact binomial 95% interval from `conf_low` to
#'     `conf_high`. For outliers it is the share of inliers that pass;
#'   * `p_value` and `flagged`, by the binomial rule of [afcp_groups()]: at the
#'     fit's `test_level` if it uses that rule, and otherwise at 0.05;
#'   * `protected`: whether this fit judges the group by its own threshold too,
#'     or by those of its cells. Under [afcp()] that can vary with a row's other
#'     attributes, and this column speaks for most of the group's rows;
#'   * `threshold`, the group's own. Unless `tight`, the adaptive methods use it
#'     only where it is above the marginal one.
#'
#'   When labels are audited apart but shown together, `p_value` is their
#'   smallest, a group is `protected` if it is for some label and for every
#'   flagged one, and `threshold` is `NA`.
#'
#'   `glance()` gives a tibble of one row: `method`, `task`, `score`, `alpha`,
#'   `by_label`, `n`, `n_attributes`, `n_groups`, the marginal `threshold` (`NA`
#'   with `by_label`), the lowest `worst_coverage` of any group (and label, with
#'   `by_label`), `n_flagged`, how many of those are `n_unprotected`, and the
#'   `protected` attributes.
#'
#'   `summary()` gives a list of class `afcp_summary`, whose `groups` is the
#'   result of `tidy()`, by label if the fit is.
#' @examples
#' set.seed(1)
#' part <- split(quakes, sample(rep_len(1:2, nrow(quakes))))
#' model <- lm(stations ~ mag, part[[1]])
#' fit <- afcp(model, part[[2]], ~ I(mag > 4.8) + I(depth > 300))
#'
#' summary(fit)
#' tidy(fit)
#' glance(fit)
#' @export
tidy.afcp_fit <- function(x, ..., by_label = FALSE) {
  check_no_dots(...)
  fit <- check_fit(x, "x")
  check_flag(by_label)
  if (by_label && !fit$by_label) {
    abort_afcp(
      c("This fit's labels were audited together, so the audit can't be split.",
        i = "Use {.code assess_coverage(fit, new_data, by_label = TRUE)}."),
      "conflict"
    )
  }
  audit <- if (by_label) audit_strata(fit) else audit_groups(fit)
  covered <- audit$n - audit$missed
  tibble::as_tibble(c(
    audit[c("attribute", "group", "n", "missed")],
    if (by_label) list(label = fit$labels[audit$stratum]),
    list(coverage = covered / audit$n),
    binomial_interval(covered, audit$n),
    audit[c("p_value", "flagged", "protected", "threshold")]
  ))
}

#' @rdname tidy.afcp_fit
#' @export
glance.afcp_fit <- function(x, ...) {
  check_no_dots(...)
  fit <- check_fit(x, "x")
  audit <- audit_strata(fit)
  groups <- audit_groups(fit, audit)
  protected <- intersect(attribute_names(fit$attributes),
                         protected_attributes(fit, audit)$attribute)
  tibble::tibble(
    method = fit$method,
    task = fit$task,
    score = fit$score$name,
    alpha = fit$alpha,
    by_label = fit$by_label,
    n = sum(stratum_sizes(fit)),
    n_attributes = length(fit$attributes),
    n_groups = nrow(groups),
    threshold = if (fit$by_label) NA_real_ else marginal_thresholds(fit),
    worst_coverage = if (nrow(groups) == 0) {
      NA_real_
    } else {
      min(1 - audit$missed / audit$n)
    },
    n_flagged = sum(groups$flagged),
    n_unprotected = sum(groups$flagged & !groups$protected),
    protected = if (length(protected) == 0) {
      "none"
    } else {
      paste(protected, collapse = " + ")
    }
  )
}

#' Add predictions to the data
#'
#' @param x A fit of class `afcp_fit`.
#' @inheritParams predict.afcp_fit
#' @return `new_data` as a tibble, followed by the columns of
#'   [predict()][predict.afcp_fit()]. These replace any of the same name.
#' @examples
#' model <- lm(stations ~ mag, quakes[1:400, ])
#' fit <- afcp(model, quakes[401:995, ], ~ I(mag > 4.8))
#' augment(fit, quakes[996:1000, ])
#' @export
augment.afcp_fit <- function(x, new_data, ..., predictions = NULL,
                             allow_empty = TRUE, u = NULL, newdata) {
  check_no_dots(...)
  check_fit(x, "x")
  new_data <- pick_new_data(new_data, newdata)
  result <- predict.afcp_fit(x, new_data, predictions = predictions,
                             allow_empty = allow_empty, u = u)
  columns <- as.list(new_data)[!names(new_data) %in% names(result)]
  if (.row_names_info(new_data) > 0 && !".rownames" %in% names(new_data) &&
        is.character(attr(new_data, "row.names"))) {
    columns <- c(list(.rownames = rownames(new_data)), columns)
  }
  tibble::new_tibble(c(columns, result), nrow = nrow(new_data))
}
