# Finds held-out predictions in which a row's own outcome has played a part.

# `places` are those of the rows of `data` among the held-out rows.
check_held_out <- function(model, data, places) {
  bagged <- or_null(out_of_bag(forest_within(model$model) %||% stop()))
  if (identical(as.vector(bagged), as.vector(model$predictions))) {
    check_forest_inputs(model$model, data)
    check_forest_levels(model$model, model$rows %||% data)
  }
  # Resamples record their training rows, and a lone one's model may be final.
  final <- if (is.null(model[["resample"]])) {
    or_null(prediction_matrix(model$model, data))
  }
  if (!is.null(final) &&
        are_fitted_values(model$predictions[places, , drop = FALSE], final)) {
    warn_not_held_out(
      "The held-out predictions equal the final model's own for those rows.",
      "Use {.fn cross_fit}, with a learner that trains on the rows it is given."
    )
  } else if (has_copied_rows(model, data)) {
    warn_not_held_out(
      "Many training rows are exact copies of others, as after upsampling, so a
       row is predicted by a model that saw its copy.",
      "Give {.fn cross_fit} the original rows, and upsample in its learner. For
       repeated measurements, name their {.arg group} there."
    )
  }
}

# `clusters` has a code for each row of `data`. A forest leaves out single rows.
warn_if_clusters_split <- function(model, data, clusters) {
  if (is.null(clusters) || !inherits(model, "afcp_held_out")) {
    return(invisible())
  }
  part <- if (model$method == forest_method) {
    seq_along(clusters)
  } else {
    (model$fold %||% model[["resample"]])[held_out_places(model, data)]
  }
  if (any(part != part[match(clusters, clusters)], na.rm = TRUE)) {
    warn_not_held_out(
      "Rows are predicted by models that saw other rows of their cluster.",
      "Hold whole clusters out, as {.fn cross_fit} does with {.arg group}."
    )
  }
}

abort_not_held_out <- function(reason) {
  abort_afcp(
    c("The predictions of {.arg model} are not held out.", x = reason,
      i = "Use {.fn cross_fit}, which repeats every step without the rows that
           it predicts."),
    "not_held_out"
  )
}

warn_not_held_out <- function(reason, remedy) {
  warn_afcp(
    c(reason,
      "!" = "Coverage may be far under the target, as a model does better on
             rows that it has seen.",
      i = remedy),
    c("not_held_out", "training_rows")
  )
}

# A recipe runs once, before any tree leaves a row out. It is run again here,
# with the outcomes shuffled, which must not change the predictors.
check_forest_inputs <- function(model, data) {
  recipe <- if (inherits(model, "workflow")) {
    workflows::extract_preprocessor(model)
  } else {
    model[["recipe"]]
  }
  if (!inherits(recipe, "recipe") || length(recipe$steps) == 0) {
    return(invisible())
  }
  predictors <- function(rows) {
    trained <- suppressMessages(suppressWarnings(with_private_seed(
      recipes::prep(recipe, rows, fresh = TRUE)
    )))
    recipes::bake(trained, NULL, recipes::all_predictors())
  }
  rows <- shuffled <- plain_frame(data)
  name <- as.character(recipe_outcome(recipe))
  shuffled[[name]] <- rows[[name]][with_private_seed(sample.int(nrow(rows)))]
  usual <- predictors(rows)
  if (nrow(usual) > nrow(rows)) {
    abort_not_held_out("The recipe adds rows, so the trees that left a row out
                        may have seen its copy.")
  }
  if (!isTRUE(all.equal(usual, predictors(shuffled)))) {
    abort_not_held_out("The recipe uses every row's outcome, before any tree
                        leaves that row out.")
  }
}

# ranger records the levels as it used them. The order of two can't matter.
check_forest_levels <- function(model, rows) {
  forest <- forest_within(model)$forest
  if (inherits(model, "workflow")) {
    rows <- as.list(workflows::extract_mold(model)$predictors)
  } else if (inherits(model, "train")) {
    rows <- model$trainingData %||% rows
  }
  used <- forest[["covariate.levels"]]
  for (i in which(lengths(used) > 2)) {
    given <- levels(as.factor(rows[[forest$independent.variable.names[i]]]))
    if (is.unsorted(match(given, used[[i]]), na.rm = TRUE)) {
      abort_not_held_out(
        "With {.code respect.unordered.factors = \"order\"}, ranger sorts a
         factor's levels by every row's outcome, before any tree leaves that row
         out."
      )
    }
  }
}

are_fitted_values <- function(held, final) {
  # A lone column may be the probability of either of two labels.
  if (ncol(held) == 1) {
    return(any(apply(final, 2, repeats_final, held = held)))
  }
  held <- like_final(held, final)
  # A scale has a model of its own.
  parts <- if (".scale" %in% colnames(final)) seq_len(ncol(final)) else TRUE
  !is.null(held) &&
    any(vapply(parts, \(part) repeats_final(held[, part], final[, part]), NA))
}

# Honest models can agree on a common value, such as a probability of 1. So all
# predictions must agree, perhaps rounded, or most of those that occur once.
repeats_final <- function(held, final) {
  known <- which(is.finite(held + final))
  held <- held[known]
  final <- final[known]
  if (length(unique(final)) < 2) {
    return(FALSE)
  }
  spread <- diff(range(final))
  size <- pmin(abs(final), abs(1 - final), spread)
  is_same <- abs(held - final) <= 1e-10 * size + 1e-13 * abs(final)
  is_single <- !vctrs::vec_duplicate_detect(final) & size > 1e-6 * spread
  is_rounded <- function(digits) {
    all(round(final, digits) == held) || all(signif(final, digits) == held)
  }
  is_float <- all(abs(held - final) <= 2^-24 * abs(final))
  all(is_same) || is_float || any(vapply(2:8, is_rounded, NA)) ||
    sum(is_same[is_single]) > max(10, sum(is_single) / 2)
}

# Rows of categories or rounded numbers repeat by chance, so copies must be far
# more common than that.
has_copied_rows <- function(model, data) {
  columns <- lapply(rows_as_read(model, data)$training, vctrs::vec_group_id)
  columns <- Filter(\(codes) max(codes) > 1, columns)
  if (length(columns) < 2) {
    return(FALSE)
  }
  row <- vctrs::vec_group_id(vctrs::new_data_frame(columns))
  part <- model$fold %||% seq_along(row)
  n_copied <- length(unique(row[part != part[match(row, row)]]))
  max(row) >= 50 && n_copied >= max(10, max(row) / 100) &&
    n_copied >= 10 * repeats_by_chance(lapply(columns, `[`, !duplicated(row)))
}

# Where rows repeat by chance, many others differ in just one column. Those
# pairs, times the odds that two rows agree in that column, estimate the
# repeats. `columns` hold the codes of the distinct rows.
repeats_by_chance <- function(columns) {
  alike <- rep(1L, length(columns[[1]]))
  join <- \(x, y) vctrs::vec_group_id(cbind(x, y))
  count_pairs <- \(codes) sum(choose(tabulate(codes), 2))
  before <- Reduce(join, columns, alike, accumulate = TRUE)
  after <- Reduce(join, columns, alike, right = TRUE, accumulate = TRUE)
  others <- Map(join, utils::head(before, -1), after[-1])
  agreeing <- vapply(columns, count_pairs, 0)
  max(vapply(others, count_pairs, 0) * agreeing /
        (count_pairs(alike) - agreeing))
}
