# Returns the bare list, whose parts are quicker to reach.
check_fit <- function(fit, arg = "fit") {
  fit <- check_fit_seal(fit, arg)
  check_fit_parts(fit, arg)
  fit
}

# Takes the same time for any number of calibration rows.
check_fit_seal <- function(fit, arg) {
  check_supplied(fit, arg)
  if (!inherits(fit, "afcp_fit") || typeof(fit) != "list") {
    abort_argument(fit, arg, "a fit, such as afcp() returns")
  }
  fit <- unclass(fit)
  if (!identical(fit[["format_version"]], fit_format_version)) {
    abort_format_version(fit[["format_version"]], arg)
  }
  # The checksum refuses parts that are nested too deeply.
  checksum <- withCallingHandlers(fit_checksum(fit),
                                  error = function(cause) abort_damaged(arg))
  if (!identical(fit[["checksum"]], checksum)) {
    abort_damaged(arg)
  }
  fit
}

abort_format_version <- function(version, arg) {
  if (!is_plain_scalar(version) || !is.numeric(version) ||
        version <= fit_format_version) {
    abort_damaged(arg)
  }
  abort_afcp(
    c("{.arg {arg}} was saved by a newer version of afcp.",
      x = "It has format {version}, and this version reads format
           {fit_format_version}.",
      i = "Update afcp."),
    "format_version"
  )
}

abort_damaged <- function(arg) {
  abort_afcp(
    c("{.arg {arg}} is damaged: its parts have changed since it was made.",
      i = "Calibrate again. To change a setting, pass it to the method."),
    "damaged_fit"
  )
}

# The checksum samples long vectors, and skips expressions and R attributes. So
# this checks what the R code relies on; the core guards its own tables.
check_fit_parts <- function(fit, arg) {
  is_sound <- tryCatch(
    {
      stop_unless_settings(fit)
      stop_unless_outcome(fit)
      lapply(fit$attributes, stop_unless_attribute)
      stop_unless_tables(fit)
      TRUE
    },
    error = function(cause) FALSE,
    warning = function(cause) FALSE
  )
  if (!is_sound) {
    abort_damaged(arg)
  }
}

is_bare <- function(x, type) {
  typeof(x) == type && is.null(attributes(x))
}

stop_unless_settings <- function(fit) {
  settings <- new_settings(fit$method, fit$alpha, fit$by_label, fit$test_level,
                           fit$max_attributes, fit$tight)
  stopifnot(
    identical(fit[names(settings)], settings),
    is_bare(fit$method, "character"),
    identical(fit$score, as_score(fit$score)),
    identical(fit$task, score_task(fit$score))
  )
}

stop_unless_outcome <- function(fit) {
  if (fit$task != "outliers") {
    stop_unless_variable(fit$outcome)
  }
  lone <- fit$lone_column
  stopifnot(
    is_bare(fit$labels, if (fit$task == "labels") "character" else "NULL"),
    fit$task != "labels" || length(fit$labels) > 0,
    !anyNA(fit$labels), !anyDuplicated(fit$labels),
    identical(fit$n_strata, if (fit$by_label) length(fit$labels) else 1L),
    is_bare(fit$dropped_labels %||% "", "character"),
    is_bare(fit$column_names %||% "", "character"),
    is.null(lone) || (rlang::is_string(lone$label, fit$labels) &&
                        rlang::is_bool(lone$assumed))
  )
}

stop_unless_variable <- function(variable) {
  stopifnot(
    rlang::is_bare_list(variable),
    is_bare(variable$name, "character"), rlang::is_string(variable$name),
    is.null(variable$expr) == is.null(variable$columns),
    setequal(as_utf8(all.vars(variable$expr)), names(variable$columns)),
    is_bare(variable$aliases %||% "", "character"),
    is_bare(variable$alias_codes %||% 0L, "integer"),
    length(variable$aliases) == length(variable$alias_codes),
    variable$alias_codes %in% seq_along(variable$levels)
  )
  for (form in variable$columns) {
    stopifnot(
      is_bare(form$kind, "character"), rlang::is_string(form$kind),
      form$kind != "a factor" ||
        (is_bare(form$levels, "character") && rlang::is_bool(form$ordered))
    )
  }
}

stop_unless_attribute <- function(attribute) {
  variables <- attribute$variables
  stopifnot(is_bare(variables, "list"), length(variables) > 0,
            identical(attribute$name, new_attribute(variables)$name))
  for (i in seq_along(variables)) {
    stop_unless_variable(variables[[i]])
    stopifnot(is_bare(variables[[i]]$levels, "character"))
    if (length(variables) > 1) {
      stopifnot(
        is.integer(attribute$combinations), !is.object(attribute$combinations),
        ncol(attribute$combinations) == length(variables),
        attribute$combinations[, i] %in% seq_along(variables[[i]]$levels)
      )
    }
  }
}

stop_unless_tables <- function(fit) {
  stopifnot(
    is_bare(fit$attributes, "list"),
    identical(fit$n_values, vapply(fit$attributes, count_groups, 0L)),
    rlang::is_bare_list(fit$tables),
    vapply(fit$tables, function(table) is.null(attributes(table)), NA),
    stratum_sizes(fit) >= 0,
    sum(stratum_sizes(fit)) == length(fit$tables$scores),
    length(cpp_marginal_thresholds(fit, fit$tables)) == fit$n_strata
  )
}
