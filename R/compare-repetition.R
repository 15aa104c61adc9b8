# Runs the repetitions of a comparison, and measures each method in each.

# A result for each of the `runs`, in order.
run_repetitions <- function(design, runs, progress) {
  code <- c(learner_code(design$learner, design$formula),
            design[c("data", "test_data")], design$methods)
  run_tasks(run_repetition, design, vctrs::vec_chop(runs), code,
            abort_if_misused, "Comparing methods", progress)
}

run_repetition <- function(design, run) {
  is_trained <- FALSE
  result <- quiet_task(run$seed, {
    parts <- split_rows(design, run$n)
    coded <- lapply(parts[c("calibration", "test")], with_attribute_columns,
                    design$attributes)
    model <- train_shared_model(design, parts, coded)
    is_trained <- TRUE
    measure_methods(design, model, coded)
  })
  c(result, list(is_trained = is_trained))
}

# These are faults of the call, which every repetition would meet.
abort_if_misused <- function(result) {
  classes <- c("argument", "conflict", "dots", "model")
  met <- classes[paste0("afcp_error_", classes) %in% result[["classes"]]]
  if (result$is_trained && length(met) > 0) {
    abort_afcp(c("Can't calibrate the methods.", x = "{result$error}"), met[1])
  }
}

measure_methods <- function(design, model, rows) {
  u <- stats::runif(nrow(rows$test))
  seed <- sample.int(.Machine$integer.max, 1)
  sensitive <- coded_sensitive(design$attributes)
  variants <- vctrs::vec_expand_grid(method = names(design$methods),
                                     by_label = design$by_label)
  fits <- Map(
    function(name, by_label) {
      # Calibration draws its `u` first, so one seed gives each method the same.
      set.seed(seed)
      design$methods[[name]](model, rows$calibration, sensitive,
                             alpha = design$alpha, score = design$score,
                             by_label = by_label)
    },
    variants$method, variants$by_label
  )
  checked <- Map(check_method_result, fits, variants$method, design$alpha,
                 variants$by_label)
  task <- check_fits(stats::setNames(fits, seq_along(fits)))[[1]]$task
  outlier <- if (!task_of(task)$has_outcome) outcome_column(design$formula)

  # All are judged in the population that any of them was weighted to.
  weights <- unlist(lapply(unname(checked), \(x) x$sampling$weights_name))[1]
  predicted <- lapply(fits, predict.afcp_fit, rows$test, u = u)
  assessed <- Map(assess_result, checked, predicted, list(rows$test),
                  list(sensitive), list(outlier), list(weights))
  selected <- Map(selection_shares, checked, predicted)
  list(
    task = task, weights = weights, cost_name = cost_name(checked[[1]]),
    keys = vapply(checked, method_key, "")[!duplicated(variants$method)],
    figures = group_figures(stack_tables(variants, assessed), task,
                            count_rows(rows$calibration, sensitive)),
    selection = stack_tables(variants, selected)
  )
}

check_method_result <- function(fit, name, alpha, by_label) {
  if (!inherits(fit, "afcp_fit")) {
    abort_afcp(
      "A function in {.arg methods} must return a fit, not {show_object(fit)}.",
      "argument"
    )
  }
  fit <- check_fit(fit)
  # The results are labelled, and judged, by what was asked for.
  asked <- list(alpha = alpha, by_label = by_label)
  for (option in names(asked)) {
    if (fit[[option]] != asked[[option]]) {
      abort_afcp(
        c("The method {show_text(name)} was given
           {.code {option} = {asked[[option]]}}, but its fit has
           {.code {option} = {fit[[option]]}}.",
          i = "Pass {.arg {option}} on, as {.code function(...) afcp(...)}
               does, and set it in {.fn compare_methods}."),
        "conflict"
      )
    }
  }
  fit
}

# Stacks `tables`, each behind its row of `keys`.
stack_tables <- function(keys, tables) {
  vctrs::vec_cbind(vctrs::vec_rep_each(keys, vctrs::list_sizes(tables)),
                   vctrs::vec_rbind(!!!unname(tables)))
}

comparison_metrics <- function(task) {
  c(task_of(task)$rate_column, task_of(task)$cost_column)
}

group_figures <- function(assessed, task, calibration) {
  groups <- c("attribute", "group")
  place <- vctrs::vec_match(assessed[groups], calibration[groups])
  vctrs::data_frame(
    assessed[c("method", "by_label", groups)],
    n_calibration = ifelse(is.na(place), 0L, calibration$n[place]),
    n_test = assessed$n,
    assessed[comparison_metrics(task)]
  )
}

count_rows <- function(rows, sensitive) {
  attributes <- group_attributes(read_groups(sensitive, NULL, rows), rows)
  tables <- lapply(attributes, function(attribute) {
    coded <- code_attribute(attribute, rows, "data")
    groups <- group_names(coded$attribute)
    vctrs::data_frame(attribute = attribute_names(list(attribute)),
                      group = groups,
                      n = tabulate(row_codes(coded), length(groups)))
  })
  vctrs::vec_rbind(
    vctrs::data_frame(attribute = "(all)", group = "(all)", n = nrow(rows)),
    !!!tables
  )
}

# `.protected` lists attributes in the fit's order, so they are read off its
# front in turn. Splitting it would cut a name that holds a plus sign.
selection_shares <- function(fit, predicted) {
  if (!is_adaptive(fit)) {
    return(vctrs::data_frame(attribute = character(), frequency = double()))
  }
  protected <- predicted[[if (fit$by_label) ".protected_any" else ".protected"]]
  names <- attribute_names(fit$attributes)
  unread <- paste0(protected, " + ")
  shares <- double(length(names))
  for (i in seq_along(names)) {
    selected <- startsWith(unread, paste0(names[i], " + "))
    unread[selected] <- substring(unread[selected], nchar(names[i]) + 4)
    shares[i] <- mean(selected)
  }
  vctrs::data_frame(attribute = c(names, "none"),
                    frequency = c(shares, mean(protected == "none")))
}
