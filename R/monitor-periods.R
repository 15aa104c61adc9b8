# Splits the rows of an audit into periods, so that none depends on later rows.

# Gives the audit's rows the column `.period`, and the audit its `periods`: the
# `name` of the time, its sorted `values`, the `keys` that stand for them in
# that column, and each key's `place` among the values.
with_periods <- function(audit, time) {
  if (!rlang::is_string(time) && !rlang::is_formula(time, lhs = FALSE)) {
    abort_argument(time, "time", "a column's name or a one-sided formula")
  }
  name <- if (is.character(time)) time else deparse1(time[[2]])
  if (!is.character(time) && lists_columns(time[[2]])) {
    abort_afcp(
      c("{.arg time} must be one value for each row, but {.code {name}} lists
         several columns.",
        i = "Make one value of them, as in {.code ~ paste(year, month)}. To
             calculate with them, write {.code ~ I({name})}."),
      "formula"
    )
  }
  read <- if (is_lazy_table(audit$new_data)) lazy_periods else local_periods
  found <- read(audit$new_data, time, name)
  if (length(found$values) == 0) {
    abort_afcp("{.arg new_data} has no rows to monitor.", "no_rows")
  }
  values <- vctrs::vec_unique(found$values)
  in_order <- order_times(values, name)
  audit$periods <- list(
    name = name, values = values[in_order], keys = value_text(found$keys),
    place = vctrs::vec_match(found$values, values[in_order])
  )
  audit$new_data <- found$rows
  if (is_censored(audit$sources[[1]][["model"]])) {
    class(audit$sources[[1]]$model) <-
      c("afcp_by_period", class(audit$sources[[1]]$model))
  }
  if (is.data.frame(found$rows) && !is.null(audit$options$sensitive)) {
    audit$options$cut_on <- which(found$rows$.period == in_order[1])
  }
  audit
}

# In the package's other formulas `year + month` means both, and not their sum.
lists_columns <- function(expr) {
  is_column <- \(part) is.symbol(part) || lists_columns(part)
  rlang::is_call(expr, c("+", ":", "*"), n = 2) &&
    all(vapply(as.list(expr)[-1], is_column, NA))
}

local_periods <- function(rows, time, name) {
  times <- if (is.character(time)) {
    read_column(time, rows, "new_data")
  } else {
    with_context(eval(time[[2]], rows, environment(time)),
                 "Can't compute {.code {name}}.", "formula")
  }
  # As trunc() gives for a time.
  times <- if (inherits(times, "POSIXlt")) as.POSIXct(times) else times
  check_column(times, name, nrow(rows))
  check_complete(which(is_no_time(times)), paste("The time", show_text(name)))
  rows$.period <- as.vector(vctrs::vec_group_id(times))
  values <- unname(unclass_as_is(vctrs::vec_unique(times)))
  list(rows = rows, values = values, keys = seq_along(values))
}

is_no_time <- function(times) {
  if (is.character(times) || is.factor(times)) {
    values <- as.character(unique(times))
    as.character(times) %in% values[trimws(values) %in% c(NA, "")]
  } else {
    is.na(times)
  }
}

# The keys are text, which any type of time can be made in any database. One
# time may have several, as SQLite's 20 and 20.0 do.
lazy_periods <- function(rows, time, name) {
  if (is.character(time) && !time %in% colnames(rows)) {
    abort_missing_column(time, colnames(rows), "new_data")
  }
  # dbplyr passes it on as it is, and SQLite has a format() for other things.
  if (!is.character(time) && "format" %in% setdiff(all.names(time),
                                                   all.vars(time))) {
    abort_afcp(
      c("A database can't compute R's {.fn format}.",
        i = "Use the database's own function for dates, such as
             {.code strftime} or {.code date_trunc}."),
      "formula"
    )
  }
  time <- if (is.character(time)) as.symbol(time) else rlang::as_quosure(time)
  dialect <- sql_dialect(dbplyr::remote_con(rows))
  key <- dbplyr::sql(sprintf(dialect$text, sql_name(".period", dialect)))
  with_context(
    {
      rows <- dplyr::mutate(dplyr::ungroup(rows), .period = !!time)
      rows <- dplyr::mutate(rows, .period = !!key)
      counts <- dplyr::count(rows, .data$.period, .time = !!time)
      # RSQLite warns of a column that mixes types, which is judged below.
      found <- suppressWarnings(dplyr::collect(counts))
    },
    "The database can't compute {.code {name}}.", "formula"
  )
  # Text among numbers comes back as 0.
  is_missing <- is_no_time(found$.time) |
    (is.numeric(found$.time) &
       is.na(suppressWarnings(as.numeric(found$.period))))
  if (any(is_missing)) {
    abort_afcp(
      c("The time {show_text(name)} is missing in
         {count_words(as.double(sum(found$n[is_missing])), 'row')}.",
        i = "Mend or {.fn filter} such rows yourself: none is dropped for
             you."),
      "missing_values"
    )
  }
  list(rows = rows, values = column_values(found$.time), keys = found$.period)
}

# Numbers within text sort by their size, so that "week 9" is before "week 10".
order_times <- function(values, name) {
  if (!is.character(values)) {
    return(order(values))
  }
  months <- paste(c(month.abb, month.name), collapse = "|")
  is_date <- grepl(paste0("\\b(", months, ")\\b"), values, ignore.case = TRUE) |
    grepl("^\\D*(\\d{1,2}\\D+)+(19|20)\\d\\d", values) |
    grepl("^\\d{1,2}(/\\d\\d|([/.-]\\d{1,2}){2})$", values)
  if (all(is_date)) {
    warn_afcp(
      c("The time {show_text(name)} is text such as {show_text(values[1])},
         which does not sort by date.",
        "!" = "With periods out of order, alarms can't be trusted.",
        i = "Give dates, or text that starts with the year, as in
             {.val 2025-03}."),
      "row_order"
    )
  }
  padded <- gsub("([0-9]+)", paste0(strrep("0", 20), "\\1"), values)
  padded <- gsub("[0-9]*([0-9]{20})", "\\1", padded)
  # No number is written as "2025.10", which is the tenth month.
  are_numbers <- all_numerals(values) && !any(grepl("[.][1-9]0$", values))
  order_text(if (are_numbers) values else padded)
}

# Censoring is modelled within each period.
#' @export
outcome_weights.afcp_by_period <- function(model, data, y, predictions, # nolint
                                           groups) {
  class(model) <- class(model)[-1]
  weights <- lapply(split(seq_along(y), data$.period), function(at) {
    values <- prediction_rows(predictions, at)
    colnames(values) <- predictions$names
    outcome_weights(
      model, take_rows(data, at), y[at],
      prediction_table(values, length(at), "predictions", "new_data"),
      lapply(groups, \(coded) replace(coded, "places", list(coded$places[at])))
    ) %||% rep(1, length(at))
  })
  unsplit(weights, data$.period)
}

# The cells for some attributes. Each has the number of its `period`.
count_by_period <- function(cells_by, attributes, periods) {
  # With `levels`, any number of values is allowed.
  variable <- c(column_variable(".period"), list(levels = character()))
  time <- new_attribute(list(variable), periods$name)
  counted <- cells_by(c(attributes, list(time)))
  coding <- counted$codings[[length(attributes) + 1]]
  keys <- coding$attribute$variables[[1]]$levels
  counted$cells$period <- periods$place[match(keys, periods$keys)][coding$codes]
  counted$codings <- counted$codings[seq_along(attributes)]
  counted
}

# The `counted` cells of the periods up to the `last`.
cells_until <- function(counted, last) {
  at <- which(counted$cells$period <= last)
  columns <- setdiff(names(counted$cells), c("sampling", "rows"))
  counted$cells <- c(lapply(counted$cells[columns], `[`, at),
                     counted$cells["sampling"])
  keep <- \(coding) replace(coding, "codes", list(coding$codes[at]))
  counted$codings <- lapply(counted$codings, keep)
  counted$label <- if (!is.null(counted$label)) keep(counted$label)
  counted
}
