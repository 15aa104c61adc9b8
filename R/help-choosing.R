# The help topic that leads from a user's situation to a call.

#' Which call do I need?
#'
#' Find your situation below. Each call takes a fitted `model` and `rows` that
#' the model has not seen, which are the calibration rows. Here the groups are
#' those of sex and age. The situations combine, so a survey with two labels
#' takes the arguments of both. Choose before you look at the results: no
#' guarantee allows for picking the call that did best.
#'
#' @section The outcome is a number:
#'
#' ```
#' equalized(model, rows, c("sex", "age"))
#' ```
#'
#' This gives intervals that cover 90% of every group. If you need only a
#' ceiling or a floor, add `score = "upper"` or `"lower"`.
#'
#' @section There are two labels, or a few:
#'
#' ```
#' equalized(model, rows, c("sex", "age"), alpha = c(yes = 0.05, no = 0.3))
#' ```
#'
#' **To cover labels, give `alpha` a rate for each label.** With a single rate,
#' a fit can cover 90% of every group and still miss nearly every case of a rare
#' label. The call above misses at most 5% of the true "yes" in each group.
#' `predict(type = "decision")` then says yes, no or refer, and
#' [assess_decisions()] shows who gets which. (`by_label = TRUE` is the same
#' thing with one rate for all the labels.) Only [equalized()] and [marginal()]
#' take a rate for each label. For a Cox model, first make it a model of two
#' labels with [at_horizon()].
#'
#' @section There are many labels:
#'
#' ```
#' equalized(model, rows, c("sex", "age", ".label"))
#' ```
#'
#' A rate for each label needs rows of every label in every group: at least 19
#' of each for 90% coverage. If you lack those, name `.label`, which stands for
#' the true label, as one more attribute. That promises each label overall, and
#' only watches it within each group.
#'
#' @section The rows are a survey, or repeat the same people:
#'
#' ```
#' equalized(model, design, c("sex", "age"))
#' equalized(model, rows, c("sex", "age"), weights = "weight", cluster = "id")
#' ```
#'
#' Pass a design from the survey package, or name the columns. When you split
#' the data, keep each cluster whole, and use `subset()` to take each part of a
#' design. Coverage is then that of the population, and is approximate. See
#' `vignette("surveys")`.
#'
#' @section You need to be sure of this one fit:
#'
#' ```
#' equalized(model, rows, c("sex", "age"), confidence = 0.95)
#' ```
#'
#' The usual promise is an average over calibration samples. This call makes you
#' 95% sure that the fit in front of you covers all its certified groups. It
#' costs larger sets, and the print names any group that has too few rows.
#'
#' @section There are few rows:
#'
#' ```
#' afcp(model, rows, c("sex", "age_group"))
#' ```
#'
#' With a few hundred rows and one attribute under suspicion, [afcp()] protects
#' an attribute only on evidence, so it costs little if the model is fair. If
#' you can't spare rows for calibration, [cross_fit()] lets every row both train
#' and calibrate.
#'
#' @section An attribute must not be read at decision time:
#'
#' ```
#' equalized(model, rows, c("sex", "race"), blind = "race")
#' ```
#'
#' Each race is still promised, but new rows need no such column. Everyone gets
#' the threshold of the race that needs the highest, so sets are larger. The
#' model must not read the column either.
#'
#' @section The fit is in use:
#'
#' ```
#' monitor_coverage(fit, outcomes, time = "week")
#' update(fit, data = recent)
#' ```
#'
#' Run [monitor_coverage()] as often as you like, on all the rows whose outcomes
#' have arrived. When it raises an alarm, [update()][update.afcp_fit()]
#' calibrates the fit again on recent rows.
#'
#' @seealso [afcp-glossary] explains the terms, and [afcp-limits] says what is
#'   not promised. `vignette("choosing")` sets the six methods side by side.
#' @name afcp-choosing
NULL
