# Rebuilds a training matrix from the names of its `columns`, as model.matrix()
# spells them. The names are only ever compared, never evaluated.

design_matrix <- function(data, columns, width = length(columns)) {
  # glmnet and lightgbm invent names for a matrix that has none.
  if (all(grepl("^(V|Column_)[0-9]+$", columns) & !columns %in% names(data))) {
    return(matrix_column(data, width))
  }
  data <- plain_frame(data, column_values)
  names(data) <- as_utf8(names(data))
  wanted <- as_utf8(columns, "The model")

  # A matrix that passed through data.frame() has had its names repaired.
  spell <- if (identical(wanted, make.names(wanted))) make.names else identity
  numbers <- number_columns(data, wanted, spell)
  names(numbers) <- spell(names(numbers))
  prefixes <- category_prefixes(data, spell)

  factors <- lapply(wanted, split_interaction, names(numbers), names(prefixes))
  parts <- unique(unlist(factors))
  dummies <- setdiff(parts, names(numbers))
  owners <- vapply(dummies, dummy_owner, "", data, prefixes, spell)
  check_not_categories(data[spell(names(data)) %in% dummies])
  check_predictors(dummies[is.na(owners)], NULL)
  for (name in unique(owners)) {
    check_dummies(data, name, dummies[owners == name], spell)
    numbers <- c(numbers,
                 dummy_columns(data, name, dummies[owners == name], spell))
  }

  values <- lapply(factors, function(names) Reduce(`*`, numbers[names]))
  matrix(unlist(values, use.names = FALSE), nrow(data), length(columns),
         dimnames = list(NULL, columns))
}

# Without names, only a matrix kept whole in the data is sure to be in order.
matrix_column <- function(data, width) {
  fits <- Filter(function(column) {
    is.matrix(column) && is.numeric(column) && ncol(column) == width
  }, as.list(data))
  if (length(fits) != 1) {
    abort_afcp(
      c("The model does not record the names of its {width} predictor{?s}.",
        i = "Fit it with a formula, or pass a
             {.code function(new_data)} that builds the matrix and predicts."),
      "model_columns"
    )
  }
  unclass(fits[[1]])
}

# model.matrix() puts backticks round a name that is not syntactic.
name_spellings <- function(name) {
  unique(c(name, if (name != make.names(name)) paste0("`", name, "`")))
}

# Every numeric column that the data offers, under each name it could have.
number_columns <- function(data, wanted, spell) {
  columns <- Map(function(column, name) {
    # Without an intercept, a factor has all its dummies and no contrasts.
    is_coded <- is.ordered(column) | !is.null(attr(column, "contrasts"))
    if (all(is_coded, nlevels(column) %in% 2:95,
            anyNA(match_dummies(name, levels(column), wanted, spell)))) {
      column <- stats::contrasts(column)[as.integer(column), , drop = FALSE]
    }
    if (is.factor(column) || !mode(column) %in% c("numeric", "logical")) {
      return(list())
    }
    if (!is.matrix(column)) {
      return(rlang::rep_named(name_spellings(name), list(as.double(column))))
    }
    suffixes <- colnames(column) %||% seq_len(ncol(column))
    names <- outer(suffixes, c(name_spellings(name), ""),
                   function(suffix, prefix) paste0(prefix, suffix))
    parts <- lapply(seq_len(ncol(column)), function(j) as.double(column[, j]))
    stats::setNames(rep(parts, ncol(names)), names)
  }, data, names(data))

  # A plain column wins over a matrix's column of the same name.
  columns <- columns[order(vapply(data, is.matrix, logical(1)))]
  c(unlist(unname(columns), recursive = FALSE),
    list("(Intercept)" = rep(1, nrow(data))))
}

# The names of the categorical columns, each named by how its dummies begin.
category_prefixes <- function(data, spell) {
  names <- names(Filter(function(column) {
    is.factor(column) || is.character(column) || is.logical(column)
  }, data))
  spellings <- lapply(names, name_spellings)
  stats::setNames(rep(as.character(names), lengths(spellings)),
                  spell(as.character(unlist(spellings))))
}

# A colon may be part of a name or a level, so it marks an interaction only
# when there is a column for each side.
split_interaction <- function(name, numbers, prefixes) {
  if (!grepl(":", name, fixed = TRUE) || name %in% numbers) {
    return(name)
  }
  parts <- strsplit(name, ":", fixed = TRUE)[[1]]
  is_dummy <- vapply(parts, function(part) any(startsWith(part, prefixes)), NA)
  if (all(parts %in% numbers | is_dummy)) parts else name
}
