# A log-linear adjustment of a scale, by the terms of a formula.

# The `variables` are frozen, so that a row's scale depends on no other row.
# Each of the `terms` lists the places of its variables.
freeze_scale_terms <- function(by, data, outcome) {
  refused <- intersect(all.vars(by), c(".", variable_columns(outcome)))
  if (length(refused) > 0) {
    abort_afcp(
      c("{.arg by} can't use {.code {refused}}.",
        i = "Name the columns, and leave out the outcome, which is unknown for
             new rows."),
      "argument"
    )
  }
  terms <- with_context(stats::terms(by), "Can't read {.arg by}.", "formula")
  variables <- lapply(as.list(attr(terms, "variables"))[-1], function(expr) {
    variable <- freeze_variable(expr, data, environment(by), "by")
    variable$form <- column_form(read_variable(variable, data, "data"))
    variable
  })
  uses <- attr(terms, "factors")
  list(variables = variables,
       terms = lapply(colnames(uses), function(term) which(uses[, term] > 0)))
}

# A column of numbers or of text for each variable: v1, v2 and so on.
scale_columns <- function(variables, data) {
  columns <- lapply(variables, function(variable) {
    x <- read_variable(variable, data, "new_data")
    if (variable$form$kind %in% category_kinds) {
      return(row_text(column_values(x), variable$name))
    }
    x <- as.double(conform_column(x, variable$form, variable$name))
    replace(x, !is.finite(x), NA)
  })
  names(columns) <- sprintf("v%d", seq_along(columns))
  vctrs::new_data_frame(columns, n = nrow(data))
}

category_kinds <- c("a factor", "character", "labelled text", "logical")

# NULL if no variable varies among the rows that have them all.
learn_adjustment <- function(by, data, errors, size, least) {
  columns <- scale_columns(by$variables, data)
  known <- which(vctrs::vec_detect_complete(columns))
  columns <- columns[known, , drop = FALSE]
  values <- lapply(columns, unique)
  terms <- Filter(length, lapply(by$terms, intersect,
                                 which(lengths(values) > 1)))
  if (length(terms) == 0) {
    return(NULL)
  }
  labels <- vapply(terms, function(i) paste0("v", i, collapse = ":"), "")
  adjustment <- list(variables = by$variables,
                     formula = stats::reformulate(labels, env = baseenv()),
                     levels = Filter(is.character,
                                     values[unique(unlist(terms))]))
  # Poisson's equations suit any outcome of 0 or more, and converge readily.
  fit <- with_context(
    stats::glm.fit(scale_design(adjustment, columns), errors[known],
                   offset = log(size[known]), family = stats::quasipoisson()),
    "Can't fit the scale to {.arg by}.", "formula"
  )
  c(adjustment, list(slopes = replace(fit$coefficients,
                                      is.na(fit$coefficients), 0),
                     bounds = pmax(range(fit$fitted.values), least)))
}

# A row with a missing value, or a new category, has NAs.
scale_design <- function(adjustment, columns) {
  levels <- adjustment$levels
  columns[names(levels)] <- Map(factor, columns[names(levels)], levels)
  formula_matrix(columns, stats::terms(adjustment$formula),
                 contrasts = lapply(levels, function(x) "contr.treatment"))
}

adjusted_size <- function(adjustment, data, size) {
  design <- scale_design(adjustment, scale_columns(adjustment$variables, data))
  ratio <- exp(colSums(t(design) * adjustment$slopes))
  adjusted <- pmin(pmax(size * ratio, adjustment$bounds[1]),
                   adjustment$bounds[2])
  unname(ifelse(is.na(adjusted), size, adjusted))
}
