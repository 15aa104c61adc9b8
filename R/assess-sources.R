# What is to be assessed, as a list of checked fits and given sets. It has names
# if `fit` is a list to be stacked.
as_sources <- function(fit, outcome = NULL, alpha = NULL) {
  check_supplied(fit)
  check_quoted(outcome)
  if (!is.null(outcome)) {
    check_string(outcome)
  }
  if (!is.null(alpha)) {
    check_number(alpha, alpha > 0 && alpha < 1,
                 "a number strictly between 0 and 1")
  }
  as_source <- function(x, arg) {
    if (inherits(x, "afcp_fit")) {
      check_fit(x, arg)
    } else {
      new_given(x, arg, outcome, alpha)
    }
  }
  sources <- if (is_stack(fit)) {
    check_stack_names(fit)
    Map(as_source, fit, paste0("fit$", names(fit)))
  } else {
    list(as_source(fit, "fit"))
  }
  check_one_task(sources)
  given <- c("outcome", "alpha")[c(!is.null(outcome), !is.null(alpha))]
  if (length(given) > 0 && !any(vapply(sources, is_given, NA))) {
    abort_afcp(
      c("{.arg {given}} {?is/are} for sets made elsewhere: a fit has its own.",
        i = "{cli::qty(length(given))}Leave {?it/them} out."),
      "conflict"
    )
  }
  sources
}

# A list of label vectors is one source, and any other list is several.
is_stack <- function(fit) {
  is_source <- function(x) {
    is.list(x) || is.matrix(x) || inherits(x, "afcp_set")
  }
  rlang::is_bare_list(fit) && any(vapply(fit, is_source, NA))
}

check_fits <- function(fit) {
  check_supplied(fit)
  if (!rlang::is_bare_list(fit)) {
    check_fit(fit)
    return(list(fit))
  }
  check_stack_names(fit)
  check_one_task(Map(check_fit, fit, paste0("fit$", names(fit))))
  fit
}

check_stack_names <- function(fits) {
  if (!rlang::is_named(fits) || anyDuplicated(names(fits)) > 0) {
    abort_afcp(
      c("A list of fits must give each a name of its own.",
        i = "For example, {.code list(marginal = fit1, afcp = fit2)}."),
      "argument"
    )
  }
}

check_one_task <- function(sources) {
  tasks <- unique(vapply(sources, `[[`, "", "task"))
  if (length(tasks) > 1) {
    abort_afcp(
      c("The fits must share one task, but are for {show_list(tasks)}.",
        i = "Assess each task on its own."),
      "conflict"
    )
  }
}

# `is_used` names the arguments that say how to predict.
check_for_fits <- function(sources, is_used) {
  used <- names(which(is_used))
  if (length(used) > 0 && all(vapply(sources, is_given, NA))) {
    abort_afcp(
      c("{.arg {used}} {?is/are} for a fit: these sets are made already.",
        i = "{cli::qty(length(used))}Leave {?it/them} out."),
      "conflict"
    )
  }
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
  is_fit <- !vapply(fits, is_given, NA)
  has_model <- vapply(fits[is_fit], function(fit) !is.null(fit[["model"]]), NA)
  if (!is.null(predictions) && any(has_model) && !all(has_model)) {
    abort_afcp(
      c("{.arg predictions} would also replace the model of
         {show_text(names(which(has_model)))}.",
        i = "Give a list of predictions, named for the fits that need them:
             {show_text(names(which(!has_model)))}."),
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
    if (!is.null(outlier) && !rlang::is_string(outlier)) {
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

# Gives each source the `units` in which its intervals are measured.
with_units <- function(sources, scale, inverse, limits) {
  sources <- lapply(sources, function(source) {
    source$units <- if (is_given(source)) {
      list(name = source$outcome$name)
    } else {
      interval_units(source, scale, inverse, limits)
    }
    source
  })
  if (sources[[1]]$task == "intervals") {
    warn_if_units_differ(lapply(sources, `[[`, "units"))
  }
  sources
}
