# What a database must compute of each row for an audit, and how its answer
# becomes cells.

# The `keys` to group the rows by, the `sums` to take, and `as_cells()`, which
# checks what was found and gives it to new_cells().
sql_measures <- function(query, fit, predictions, options) {
  results <- sql_results(query, fit, predictions, options$allow_empty,
                         fit[["units"]]$limits)
  decision <- if (isTRUE(options$with_decisions)) {
    attr(sql_results(query, fit, predictions, TRUE, NULL, "decision"), "code")
  }
  sampled <- sql_sampling(query, fit, options)
  own <- switch(fit$task,
    labels = label_measures(query, fit, results, sampled),
    intervals = interval_measures(query, fit, results, sampled),
    outliers = outlier_measures(query, results, options$outlier)
  )
  as_cells <- function(found) {
    cluster <- sampled$check(found)
    cells <- own$read(found, sampled$read(found, "all"))
    found_in <- cells$found_in %||% seq_len(nrow(found))
    shared <- cells[intersect(shared_facts, names(cells))]
    shared$cluster <- cluster[found_in]
    if (!is.null(decision)) {
      shared$decision <- as.integer(found[[decision]])[found_in]
    }
    c(new_cells(shared, cells$totals, sampled$sampling),
      list(found_in = found_in))
  }
  list(keys = c(own$keys, decision, sampled$keys), sampling = sampled$sampling,
       sums = c(sampled$sums("all", "1"), own$sums), as_cells = as_cells)
}

# The weights and clusters. `sums(name, count)` totals the rows for which the
# SQL `count` is 1 and not 0, and `read(found, name)` finds those totals again.
sql_sampling <- function(query, fit, options) {
  given <- sampling_arguments(fit, names(query$kinds), options)
  for (arg in names(Filter(Negate(is.null), given))) {
    if (!rlang::is_string(given[[arg]])) {
      abort_argument(given[[arg]], arg, "a column's name, in a database")
    }
  }
  weight <- if (!is.null(given$weights)) sql_numbers(query, given$weights)
  state <- if (!is.null(weight)) {
    define_column(query, "state", sql_case(
      c(paste(weight, "= 0"), sprintf("%1$s > 0 AND %1$s < %2$s", weight,
                                      sql_number(Inf, query$dialect))),
      0:1, "2"
    ))
  }
  cluster <- if (!is.null(given$cluster)) {
    group_key(column_variable(given$cluster), query)$column
  }
  factors <- c(n = "", if (!is.null(weight)) {
    c(weight = paste(" *", weight), weight2 = paste(" *", weight, "*", weight))
  })
  list(
    keys = c(state, cluster), weight = weight,
    sampling = list(is_weighted = !is.null(weight),
                    is_clustered = !is.null(cluster),
                    weights_name = given$weights, cluster_name = given$cluster),
    sums = function(name, count) {
      stats::setNames(sprintf("SUM(%s%s)", count, factors),
                      paste0(name, "_", names(factors)))
    },
    read = function(found, name) {
      totals <- found[paste0(name, "_", rep_len(names(factors), 3))]
      stats::setNames(as.list(totals), c("n", "weight", "weight2"))
    },
    check = \(found) checked_clusters(found, state, cluster)
  )
}

# Makes the checks of read_sampling(), and gives each cell's cluster, or NULL.
checked_clusters <- function(found, state, cluster) {
  refuse <- function(is_bad, problem, class) {
    if (any(is_bad)) {
      abort_afcp(
        c("{problem} in {count_words(sum(found$all_n[is_bad]), 'row')}.",
          i = "Mend or {.fn filter} such rows yourself: none is dropped for
               you."),
        class
      )
    }
  }
  state <- if (is.null(state)) rep(1, nrow(found)) else found[[state]]
  refuse(state == 2, "The weight is missing, negative or infinite", "weights")
  refuse(state == 0 & all(state == 0), "The weight is 0 everywhere,", "weights")
  if (!is.null(cluster)) {
    refuse(is.na(found[[cluster]]), "The cluster is missing", "cluster")
    codes <- as.vector(vctrs::vec_group_id(found[[cluster]]))
    check_several_clusters(codes, as.double(state), "new_data")
    codes
  }
}

# A variable, or the column of that name, as a working column of doubles.
sql_numbers <- function(query, variable) {
  variable <- if (is.list(variable)) variable else column_variable(variable)
  term <- sql_variable(query, variable, known = "0")
  if (!term$kind %in% c("numeric", "integer", "logical")) {
    abort_column_kind(variable$name, term$kind, "numeric")
  }
  define_column(query, "number", if (term$kind == "logical") {
    as_number_sql(term, list(query = query))
  } else {
    sprintf(query$dialect$double, term$sql)
  })
}

# It is quicker to group by the outcome than to compare it in each row. So the
# database counts the rows that lack each label, and R picks the true label's
# count, which splits what was found into its missed and its covered rows.
label_measures <- function(query, fit, results, sampled) {
  outcome <- fit$outcome
  outcome$levels <- fit$labels
  query$computed$.label <- function() {
    choice <- level_choice(sql_variable(query, outcome), outcome, query$dialect)
    label <- define_column(query, "label", sql_choose(choice))
    cases_term(paste(label, "=", seq_along(fit$labels)), fit$labels,
               query$dialect)
  }
  truth <- group_key(outcome, query)
  size <- define_column(query, "size", results[[".set_size"]])
  lacking <- paste0("lacks", seq_along(fit$labels))
  counts <- sprintf("(1 - CAST(%s AS INTEGER))", results[seq_along(lacking)])
  read <- function(found, all) {
    y <- truth$read(found[[truth$column]])
    values <- outcome_values(y, fit$labels)
    label <- match(values$text, fit$labels)[as.integer(values$places)]
    size <- as.double(found[[size]])
    check_faults(all, is.na(size), is.na(y))
    label[is.na(y)] <- 1L
    size[is.na(size)] <- 0
    check_no_strays(all$n[is.na(label)], y[is.na(label)], fit$labels)
    by_label <- lapply(lacking, sampled$read, found = found)
    totals <- lapply(rlang::set_names(names(all)), function(name) {
      missed <- do.call(cbind, lapply(by_label, `[[`, name))
      missed <- missed[cbind(seq_along(label), label)]
      c(missed, pmax(0, all[[name]] - missed))
    })
    has_rows <- totals$n > 0
    found_in <- rep(seq_along(label), 2)[has_rows]
    cells <- new_label_rows(rep(c(FALSE, TRUE), each = nrow(found))[has_rows],
                            size[found_in], label[found_in], fit$labels)
    totals <- lapply(totals, `[`, has_rows)
    totals$cost_total <- totals$weight * cells$cost
    c(cells, list(totals = totals, found_in = found_in))
  }
  list(keys = c(truth$column, size), read = read,
       sums = unlist(unname(Map(sampled$sums, lacking, counts))))
}

interval_measures <- function(query, fit, results, sampled) {
  outcome <- fit$outcome
  outcome$is_outcome <- TRUE
  y <- sql_numbers(query, outcome)
  ends <- define_columns(query, "bound", results)
  size <- define_column(query, "size",
                        attr(results, "size") %||% paste(ends[2], "-", ends[1]))
  infinity <- sql_number(Inf, query$dialect)
  limits <- sql_number(fit[["units"]]$limits %||% c(-Inf, Inf), query$dialect)
  # The first that holds is a row's `kind`, and the same for its `place`.
  kind <- first_true(query, c(
    no_prediction = is_not(attr(results, "is_valid")),
    no_outcome = is_not(sprintf("ABS(%s) < %s", y, infinity)),
    empty = paste(ends[1], "IS NULL"), singleton = paste(ends[1], "=", ends[2]),
    infinite = paste(size, "=", infinity)
  ))
  place <- first_true(query, c(
    covered = paste(y, "BETWEEN", ends[1], "AND", ends[2]),
    beyond = paste(y, "NOT BETWEEN", limits[1], "AND", limits[2])
  ))
  read <- function(found, all) {
    check_faults(all, kind$is(found, "no_prediction"),
                 kind$is(found, "no_outcome"))
    warn_if_beyond_limits(sum(all$n[place$is(found, "beyond")]))
    c(lapply(rlang::set_names(share_columns), kind$is, found = found),
      list(missed = !place$is(found, "covered"),
           totals = c(all, list(cost_total = found$cost))))
  }
  cost <- paste(c(size, sampled$weight), collapse = " * ")
  list(keys = c(kind$column, place$column), read = read,
       sums = c(cost = sql_call("SUM", cost)))
}

outlier_measures <- function(query, results, outlier) {
  truth <- new_term("(0 = 1)", "logical")
  if (!is.null(outlier)) {
    truth <- sql_variable(query, column_variable(outlier), known = "TRUE")
  }
  if (truth$kind != "logical") {
    abort_column_kind(outlier, truth$kind, "logical")
  }
  truth <- define_column(query, "truth", truth$sql)
  called <- define_column(query, "called", results[[".outlier"]])
  kind <- first_true(query, c(
    no_prediction = paste(called, "IS NULL"),
    no_outcome = is_not(paste(truth, "IN (1 = 1, 0 = 1)")),
    found = paste(called, "AND", truth), outlier = truth, false_alarm = called
  ))
  read <- function(found, all) {
    check_faults(all, kind$is(found, "no_prediction"),
                 kind$is(found, "no_outcome"))
    all$cost_total <- all$weight * kind$is(found, "found")
    list(missed = kind$is(found, "false_alarm"), totals = all,
         is_trial = !kind$is(found, c("found", "outlier")))
  }
  list(keys = kind$column, read = read)
}

# A working `column` that tells which of some named conditions is the first to
# hold, and a function that says whether that `is` one of some names.
first_true <- function(query, conditions) {
  column <- define_column(query, "state",
                          sql_case(conditions, seq_along(conditions), "0"))
  list(column = column, is = function(found, name) {
    as.integer(found[[column]]) %in% match(name, names(conditions))
  })
}

# NULL counts as false here.
is_not <- function(condition) {
  sprintf("NOT COALESCE(%s, 0 = 1)", condition)
}

# `all` has the cells' totals. Rows of weight 0 may lack anything.
check_faults <- function(all, no_prediction, no_outcome) {
  n <- all$n * (all$weight > 0)
  faults <- c(prediction = sum(n[no_prediction]), outcome = sum(n[no_outcome]))
  faults <- faults[faults > 0]
  if (length(faults) > 0) {
    abort_afcp(
      c("The {names(faults)[1]} is missing or invalid in
         {count_words(faults[[1]], 'row')}.",
        i = "Mend or {.fn filter} such rows yourself: none is dropped for
             you."),
      "missing_values"
    )
  }
}

check_no_strays <- function(counts, outcomes, labels) {
  if (length(counts) > 0) {
    abort_afcp(
      c("The outcome is no label in {count_words(sum(counts), 'row')}:
         {show_text(unique(outcomes))}.",
        i = "The labels are {show_text(labels, 10)}."),
      "unknown_label"
    )
  }
}
