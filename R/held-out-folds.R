# Deals rows into the folds of cross_fit().

# For each row, the number of the unit that must stay in one fold.
fold_units <- function(data, group, folds) {
  units <- seq_len(nrow(data))
  if (!is.null(group)) {
    check_string(group)
    ids <- read_variable(column_variable(group), data, "data")
    check_complete(which_missing(ids), paste("The group", show_text(group)))
    units <- as.vector(vctrs::vec_group_id(ids))
  }
  n_units <- max(units, 0)
  if (n_units < folds) {
    abort_afcp(
      c("{.code folds = {folds}} needs as many
         {if (is.null(group)) 'rows' else 'groups'}, but {.arg data} has
         {n_units}.",
        i = "Lower {.arg folds}."),
      "no_rows"
    )
  }
  units
}

# Each row's label, numbered from the rarest; or 1 if the outcome is a number.
fold_strata <- function(y, info) {
  labels <- as.vector(vctrs::vec_group_id(y))
  if (is.numeric(y) && !isFALSE(info$numeric) && max(labels) > 2) {
    return(rep(1L, length(y)))
  }
  rank(tabulate(labels), ties.method = "first")[labels]
}

# A category that is all in one fold is new to that fold's model, which many
# models refuse. So of several deals, take one that strands the fewest.
draw_folds <- function(units, strata, columns, folds) {
  categories <- lapply(Filter(may_be_category, as.list(columns)),
                       function(x) as.vector(vctrs::vec_group_id(x)))
  unavoidable <- count_stranded(categories, units)
  best <- list(stranded = Inf)
  for (attempt in 1:20) {
    fold <- deal_folds(units, strata, folds)
    stranded <- count_stranded(categories, fold)
    if (stranded < best$stranded) {
      best <- list(fold = fold, stranded = stranded)
    }
    if (stranded == unavoidable) {
      break
    }
  }
  best$fold
}

# A formula can make a factor of numbers.
may_be_category <- function(x) {
  is.factor(x) || is.character(x) ||
    (is_plain_column(x) && vctrs::vec_unique_count(x) <= 10)
}

# Shuffles the units, sorts them by their rarest label, and deals them in turn.
deal_folds <- function(units, strata, folds) {
  rarest <- integer(max(units))
  rows <- order(strata, decreasing = TRUE)
  rarest[units[rows]] <- strata[rows]
  fold <- integer(length(rarest))
  fold[order(rarest, sample.int(length(rarest)))] <-
    rep_len(seq_len(folds), length(rarest))
  fold[units]
}

count_stranded <- function(categories, part) {
  sum(vapply(categories, function(codes) {
    is_elsewhere <- part != part[match(codes, codes)]
    max(codes) - length(unique(codes[is_elsewhere]))
  }, 0))
}
