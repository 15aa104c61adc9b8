# The one way from a model and its calibration rows to a fit.
calibrate <- function(settings, model, data, sensitive, outcome, score,
                      watch = NULL) {
  check_supplied(model)
  check_data_frame(data)
  check_quoted(sensitive)
  check_quoted(outcome)
  if (nrow(data) == 0) {
    abort_afcp("{.arg data} has no rows to calibrate on.", "no_rows")
  }
  score <- if (!is.null(score)) as_score(score)
  if (!is.null(score)) {
    settle_settings(settings, score_task(score))
  }
  # Drawn first, in case the model uses the generator too.
  u <- uniform_draws(score, nrow(data))

  info <- model_info(if (!is_predictions(model)) model)
  check_score_suits(score, info)
  # An object of no known kind has a more telling fault than a missing outcome.
  outcome <- withCallingHandlers(
    find_outcome(outcome, info, data, score),
    afcp_error_no_outcome = function(cause) {
      if (!is.function(model)) {
        predict_calibration_rows(model, data, score, settings$alpha)
      }
    }
  )
  groups <- start_groups(settings, sensitive, watch, data, outcome)

  answers <- predict_calibration_rows(model, data, score, settings$alpha)
  predictions <- answers$predictions
  y <- if (!is.null(outcome)) read_outcome(outcome, data, "data")
  score <- score %||% default_score(y, predictions, info)
  task <- score_task(score)
  settings <- settle_settings(settings, task)
  scored <- switch(task,
    labels = score_label_rows(score, predictions, y, u, info),
    intervals = score_interval_rows(score, predictions, y),
    outliers = score_outlier_rows(predictions)
  )
  fit <- seal_fit(c(settings, answers$keeps, list(
    task = task, score = score, outcome = outcome, labels = scored$labels,
    dropped_labels = scored$dropped, lone_column = scored$lone_column,
    column_names = scored$column_names,
    n_strata = if (settings$by_label) length(scored$labels) else 1L
  )))

  groups <- finish_groups(groups, fit, data, predictions, scored$truth)
  strata <- if (fit$by_label) scored$truth else integer()
  fit <- with_tables(with_groups(unclass(fit), groups), scored$scores, strata,
                     lapply(groups$coded, core_column))
  fit$sizes <- measure_sizes(fit, groups$coded, data, predictions, u, strata)
  fit <- seal_fit(fit)

  warn_if_near_twins(fit$attributes)
  warn_if_tiny_groups(fit$attributes, data)
  warn_if_too_few_rows(fit)
  warn_of_mistakes(fit, data, predictions, y)
  fit
}

with_groups <- function(fit, groups) {
  fit$attributes <- groups$attributes
  fit$n_values <- vapply(groups$attributes, count_groups, 0L)
  if (!is.null(fit$budgets)) {
    fit$budgets <- settle_budgets(fit$budgets, groups$attributes,
                                  groups$n_promised, groups$left_out)
  }
  fit
}

warn_if_too_few_rows <- function(fit) {
  sizes <- stratum_sizes(fit)
  needed <- cpp_rows_needed(fit$alpha)
  short <- sizes < needed
  if (!any(short)) {
    return(invisible())
  }
  problem <- if (fit$by_label) {
    "{.code alpha = {fit$alpha}} needs {show_count(needed)} calibration rows for
     each label, but {show_text(fit$labels[short])}
     {cli::qty(sum(short))}ha{?s/ve} {show_list(sizes[short])}."
  } else {
    "{.code alpha = {fit$alpha}} needs {show_count(needed)} calibration rows,
     but {.arg data} has {sizes}."
  }
  result <- if (fit$by_label) {
    "Such a label is in every set."
  } else {
    paste0("So ", task_of(fit)$unbounded, ".")
  }
  warn_afcp(c(problem, "!" = result, i = "Add rows, or raise {.arg alpha}."),
            "few_rows")
}
