# Runs an experiment's steps, and makes its summary tables.

hard_groups <- list(synthetic = c(color = "Blue"),
                    nursery = c(parents = "pretentious"),
                    compas = c(race = "African-American"))

run_experiment <- function(name, steps, folder, cluster = NULL) {
  step_names <- paste0(name, "-", names(steps))
  results <- Map(run_step, steps, step_names, folder, list(cluster))
  stack <- function(table, key = rlang::zap()) {
    vctrs::vec_rbind(!!!lapply(results, table), .names_to = key)
  }
  hard <- hard_groups[[name]]

  tables <- if (name == "blue_share") {
    list(selection = stack(function(x) x$comparison$selection, "blue_share"))
  } else {
    list(performance = stack(function(x) x$comparison$performance),
         selection = stack(function(x) x$comparison$selection))
  }
  if (name == "compas") {
    tables$accuracy <- stack(function(x) accuracy_table(x, hard), "n")
    tables$restricted <- restricted_table(
      stack(function(x) x$comparison$repetitions), hard
    )
  }
  tables$time <- stack(time_table, "step")
  if (name %in% c("synthetic", "nursery")) {
    results <- Map(run_rules, results, steps, step_names, list(hard), folder)
    tables$rules <- stack(function(x) x$rules, "n")
    tables$time$rules_seconds <- stack(time_table)$cpu_seconds
  }
  tables
}

# The mean of `value`, with its standard error, for each set of other columns.
average <- function(table) {
  table <- table[!is.na(table$value), ]
  groups <- vctrs::vec_group_loc(table[names(table) != "value"])
  values <- lapply(groups$loc, function(rows) table$value[rows])
  vctrs::data_frame(
    groups$key, repetitions = lengths(values), value = vapply(values, mean, 0),
    se = vapply(values, stats::sd, 0) / sqrt(lengths(values))
  )
}

accuracy_table <- function(result, hard) {
  average(vctrs::vec_rbind(!!!lapply(result$predictions, function(parts) {
    test <- parts[[2]]
    right <- max.col(test$probabilities, "first") == as.integer(test$truth)
    is_hard <- test$groups[[names(hard)]] == hard
    vctrs::data_frame(group = c("(all)", unname(hard)),
                      value = c(mean(right), mean(right[is_hard])))
  })))
}

# The hard group's coverage by the number of its rows in calibration, over all
# sample sizes. Up to 9 rows give an infinite threshold.
restricted_table <- function(repetitions, hard) {
  rows <- repetitions[repetitions$group == hard & !repetitions$by_label, ]
  bins <- cut(rows$n_calibration, c(0, 5, 10, 15, 20, 30, Inf), right = FALSE,
              labels = c("0-4", "5-9", "10-14", "15-19", "20-29", "30+"))
  table <- vctrs::data_frame(calibration_rows = bins, method = rows$method,
                             value = rows$coverage)
  average(table[order(bins), ])
}

run_rules <- function(result, step, name, hard, folder) {
  path <- file.path(folder, paste0(name, "-x", step$repetitions, "-rules.rds"))
  resume(path, function() {
    set_step_seed(basename(path))
    figures <- lapply(result$predictions, measure_rules, step, hard)
    list(rules = average(vctrs::vec_rbind(!!!figures)))
  })
}

time_table <- function(result) {
  vctrs::data_frame(
    failed = sum(result$comparison$problems$type == "error"),
    workers = result$workers, wall_seconds = result$seconds[["wall"]],
    cpu_seconds = result$seconds[["cpu"]]
  )
}

write_tables <- function(tables, folder) {
  for (name in names(tables)) {
    table <- tables[[name]]
    table[] <- lapply(table, function(x) if (is.double(x)) round(x, 4) else x)
    utils::write.csv(table, file.path(folder, paste0(name, ".csv")),
                     row.names = FALSE)
  }
}
