# The one way from a model and its calibration rows to a fit.
calibrate <- function(settings, model, data, sensitive, outcome, score) {
  check_supplied(model)
  check_data_frame(data)
  check_quoted(sensitive)
  check_quoted(outcome)
  if (nrow(data) == 0) {
    abort_afcp("{.arg data} has no rows to calibrate on.", "no_rows")
  }
  score <- if (!is.null(score)) as_score(score)
  # Drawn first, in case the model uses the generator too.
  u <- uniform_draws(score, nrow(data))

  answers <- calibration_answers(model, data, score, settings$alpha)
  predictions <- answers$predictions
  info <- model_info(answers$keeps$model)
  check_score_suits(score, info)
  outcome <- find_outcome(outcome, info, data, score)
  y <- if (!is.null(outcome)) read_outcome(outcome, data, "data")
  score <- score %||% default_score(y, predictions, info)
  task <- score_task(score)
  settings <- settle_settings(settings, task)

  attributes <- as_attributes(sensitive, data, outcome,
                              required = settings$method != "marginal")
  groups <- warn_once(lapply(attributes, code_attribute, data, "data"))
  attributes <- lapply(groups, `[[`, "attribute")

  scored <- switch(task,
    labels = score_label_rows(score, predictions, y, u, info),
    intervals = score_interval_rows(score, predictions, y),
    outliers = score_outlier_rows(predictions)
  )
  settings$n_strata <- if (settings$by_label) length(scored$labels) else 1L
  settings$n_values <- vapply(attributes, count_groups, 0L)
  strata <- if (settings$by_label) scored$truth else integer()
  tables <- in_core(
    cpp_calibrate(settings, scored$scores, strata, lapply(groups, core_column))
  )

  fit <- new_fit(settings, task, score, outcome, scored, attributes, tables,
                 answers$keeps)
  warn_if_near_twins(attributes)
  warn_if_too_few_rows(fit)
  check_answers(fit, data, predictions, y)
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
    paste0("So ", unbounded_result(fit$task), ".")
  }
  warn_afcp(c(problem, "!" = result, i = "Add rows, or raise {.arg alpha}."),
            "few_rows")
}

# What an infinite threshold comes to.
unbounded_result <- function(task) {
  switch(task,
    labels = "sets hold every label",
    intervals = "intervals are infinite",
    outliers = "no row is called an outlier"
  )
}
