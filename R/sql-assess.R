# Attributes share a pass over the table while they make this many cells or
# fewer. One alone may make more, up to the limit.
shared_sql_cells <- 5000
most_sql_cells <- 1e6

# As tally_source(), for a lazy table. The database counts the rows in each cell
# of groups and true label, and R adds up the cells.
tally_lazy <- function(fit, predictions, new_data, options) {
  if (is_given(fit)) {
    abort_afcp(
      c("Sets that are held in R can't be matched with the rows of a database.",
        i = "Assess a fit, or {.fn collect} the rows in the sets' order."),
      "sql_option"
    )
  }
  query <- lazy_query(new_data)
  results <- sql_results(query, fit, predictions, options$allow_empty,
                         fit[["units"]]$limits)
  measures <- switch(fit$task,
    labels = label_measures(query, fit, results),
    intervals = interval_measures(query, fit, results),
    outliers = outlier_measures(query, results, options$outlier)
  )
  attributes <- options[["attributes"]] %||%
    lazy_attributes(query, fit, options$sensitive, options$stack)
  batches <- lapply(attribute_batches(attributes), count_cells, query, measures)

  cells <- batches[[1]]$cells
  codings <- unlist(lapply(batches, `[[`, "codings"), recursive = FALSE)
  everyone <- list(name = "(all)", groups = "(all)", words = "everyone",
                   cells = cells, codes = rep(1L, nrow(cells)))
  codings <- c(list(everyone), codings)
  labels <- if (options$by_label) {
    rows <- list(labels = fit$labels, label = cells$label)
    list(c(label_coding(rows), list(cells = cells)))
  }
  groups <- lapply(c(codings, labels), add_cells)
  tally <- list(groups = vctrs::vec_rbind(!!!groups), is_calibration = FALSE)
  if (fit$task == "labels") {
    plain <- Filter(function(coding) !reads_label(coding$attribute), codings)
    tally$labels <- vctrs::vec_rbind(
      !!!lapply(plain, add_label_cells, fit$labels)
    )
  }
  if (!is.null(fit[["before"]])) {
    options$attributes <- attributes
    before <- c(fit$before, fit["units"])
    tally$before <- tally_lazy(before, predictions, new_data, options)$groups
  }
  tally
}

# Runs of attributes whose cells are few enough for one pass over the table.
attribute_batches <- function(attributes) {
  batches <- list(list())
  n_cells <- 1
  for (attribute in attributes) {
    n_groups <- count_groups(attribute)
    # An attribute that the fit does not have may well have dozens of groups.
    n_groups <- if (n_groups == 0) 50 else n_groups
    if (n_cells > 1 && n_cells * n_groups > shared_sql_cells) {
      batches <- c(batches, list(list()))
      n_cells <- 1
    }
    last <- length(batches)
    batches[[last]] <- c(batches[[last]], list(attribute))
    n_cells <- n_cells * n_groups
  }
  batches
}

# The counts in each of the `cells` of these attributes, and the `codings` of
# those cells by each attribute.
count_cells <- function(attributes, query, measures) {
  keys <- lapply(attributes, function(attribute) {
    lapply(attribute$variables, group_key, query, attribute$answers)
  })
  columns <- lapply(unlist(keys, recursive = FALSE), `[[`, "column")
  columns <- unique(c(unlist(columns), measures$keys))
  sums <- c(n = "COUNT(*)", measures$sums)
  cells <- run_sql(query$con, query$dialect, render_query(
    query, c(columns, paste(sums, "AS", sql_name(names(sums), query$dialect))),
    c(if (length(columns) > 0) paste("GROUP BY", toString(columns)),
      sprintf("LIMIT %d", most_sql_cells + 1))
  ))
  cells[names(sums)] <- lapply(cells[names(sums)], function(sum) {
    replace(as.double(sum), is.na(sum), 0)
  })
  check_cell_count(cells, attributes)
  counts <- vctrs::data_frame(n = cells$n, !!!measures$finish(cells))
  codings <- Map(function(attribute, keys) {
    c(code_cells(attribute, keys, cells), list(cells = counts))
  }, attributes, keys)
  list(cells = counts, codings = codings)
}

# The working `column` to group by, and how to `read` it as the variable.
group_key <- function(variable, query, answers = NULL) {
  term <- sql_variable(query, variable, answers)
  sql <- term$sql
  read <- switch(term$kind,
    logical = function(x) as.logical(as.integer(x)),
    date = function(x) .Date(as.double(x)),
    text = function(x) {
      x <- as.character(x)
      if (is.null(term$levels)) x else factor(x, union(term$levels, sort(x)))
    },
    function(x) if (inherits(x, "integer64")) as.character(x) else x
  )
  if (!is.null(term$cases)) {
    sql <- sql_case(term$cases$when, seq_along(term$cases$when))
    read <- function(x) factor(term$cases$text[as.integer(x)], term$levels)
  }
  list(column = define_column(query, "key", sql), read = read)
}

code_cells <- function(attribute, keys, cells) {
  values <- lapply(keys, function(key) key$read(cells[[key$column]]))
  terms <- attribute$variables
  names(values) <- vapply(terms, `[[`, "", "name")
  # The database has computed the terms, so they are read as columns.
  frozen <- c("expr", "columns", "compared")
  attribute$variables <- lapply(terms, function(term) {
    term[setdiff(names(term), frozen)]
  })
  coded <- code_attribute(attribute, vctrs::new_data_frame(values), "new_data")
  # A group is put in words from its terms.
  for (i in seq_along(values)) {
    coded$attribute$variables[[i]][frozen] <- terms[[i]][frozen]
  }
  new_coding(coded$attribute, row_codes(coded))
}

check_cell_count <- function(cells, attributes) {
  if (nrow(cells) > most_sql_cells) {
    abort_afcp(
      c("{show_text(attribute_names(attributes))} make{?s/} more than
         {show_count(most_sql_cells)} groups.",
        i = "Put numbers into bands with {.fn cut}, and leave out ids."),
      "too_large"
    )
  }
}

# Counts are integers, as they are in R, unless they are too large.
sum_cells <- function(cells, columns, codes, n_groups) {
  by_group <- factor(codes, seq_len(n_groups))
  sums <- lapply(cells[columns], function(x) {
    vapply(split(x, by_group), sum, 0, USE.NAMES = FALSE)
  })
  if (sum(cells$n) <= .Machine$integer.max) {
    is_count <- columns != "size"
    sums[is_count] <- lapply(sums[is_count], as.integer)
  }
  sums
}

add_cells <- function(coding) {
  columns <- setdiff(names(coding$cells), "label")
  counts <- vctrs::data_frame(
    attribute = coding$name, group = coding$groups, words = coding$words,
    !!!sum_cells(coding$cells, columns, coding$codes, length(coding$groups))
  )
  vctrs::vec_slice(counts, counts$n > 0 | coding$name == "(all)")
}

add_label_cells <- function(coding, labels) {
  pair <- (coding$codes - 1) * length(labels) + coding$cells$label - 1
  pairs <- sort(unique(pair))
  group <- pairs %/% length(labels) + 1
  vctrs::data_frame(
    attribute = coding$name, group = coding$groups[group],
    words = coding$words[group], label = labels[pairs %% length(labels) + 1],
    !!!sum_cells(coding$cells, c("n", "covered"), match(pair, pairs),
                 length(pairs))
  )
}
