# Finds the scale on which a workflow or a recipe predicts its outcome.

# A workflow can transform its outcome in the preprocessor and in the model's
# formula, and can undo that in a postprocessor.
workflow_outcome <- function(model, outcome, data) {
  recipe <- workflows::extract_mold(model)$blueprint$recipe
  column <- as.symbol(all.vars(outcome)[1])
  if (has_tailor(model) && is_undone(column, model, data)) {
    return(column)
  }
  if (!is.null(recipe)) {
    outcome <- baked_outcome(recipe, data)
  }
  formula <- model$fit$actions$model$formula
  if (length(formula) != 3 || !is.call(formula[[2]])) {
    return(outcome)
  }
  parts <- stats::setNames(list(outcome), as.character(column))
  do.call(substitute, list(formula[[2]], parts))
}

has_tailor <- function(model) {
  length(model[["post"]]$actions) > 0
}

# Whether the postprocessor takes the predictions back to the scale of `column`.
is_undone <- function(column, model, data) {
  y <- data[[as.character(column)]]
  bare <- model
  bare$post$actions <- list()
  error <- \(model) mean(abs(bare_numbers(y) - model_predictions(model, data)))
  is.numeric(y) && isTRUE(error(model) < error(bare) / 2)
}

recipe_outcome <- function(recipe) {
  roles <- recipe$var_info
  if (!is.null(roles)) as.symbol(roles$variable[roles$role %in% "outcome"][1])
}

# What a trained recipe makes of its outcome. Steps can name it in many ways, or
# not at all, so they are run on some rows and the result is recognised.
baked_outcome <- function(recipe, data) {
  check_installed("recipes", "to use a recipe")
  outcome <- recipe_outcome(recipe)
  name <- as.character(outcome)
  rows <- utils::head(plain_frame(data), 200)
  if (!is.numeric(rows[[name]])) {
    return(outcome)
  }
  before <- rows[[name]] <- bare_numbers(rows[[name]])
  # In two parts, so that a step which depends on the batch fits no formula.
  parts <- split(rows, seq_along(before) > length(before) / 2)
  after <- unlist(lapply(parts, bake_column, recipe, name), use.names = FALSE)
  recognise_transform(outcome, before, after) %||% abort_afcp(
    c("The recipe transforms the outcome {show_text(name)}, so the model
       predicts on another scale than the data's.",
      i = "Transform the outcome in the data instead, before the recipe."),
    "model_outcome"
  )
}

# Leaves out the steps that drop, add or reorder rows.
bake_column <- function(rows, recipe, name) {
  rows <- tibble::as_tibble(rows, .name_repair = "minimal")
  for (step in recipe$steps) {
    rows$..row <- seq_len(nrow(rows))
    baked <- or_null(with_private_seed(recipes::bake(step, rows)))
    is_same <- identical(baked[["..row"]] %||% seq_len(NROW(baked)), rows$..row)
    if (is_same && name %in% names(baked)) {
      rows <- baked
    }
  }
  rows[[name]]
}

# `outcome` under a usual transformation, perhaps then centred and scaled.
recognise_transform <- function(outcome, before, after) {
  if (!is.numeric(after)) {
    return(NULL)
  }
  functions <- c("log", "log1p", "log10", "log2", "sqrt")
  forms <- c(outcome, lapply(functions, \(name) call(name, outcome)))
  is_known <- is.finite(after)
  after <- as.vector(after[is_known])
  values <- lapply(forms, function(form) {
    column <- stats::setNames(list(before[is_known]), as.character(outcome))
    suppressWarnings(eval(form, column, baseenv()))
  })
  is_after <- \(x) isTRUE(all.equal(x, after, tolerance = 1e-10))
  exact <- Position(is_after, values)
  if (!is.na(exact)) {
    return(forms[[exact]])
  }
  # Any two values lie on a line.
  for (i in seq_along(forms)[length(unique(after)) > 3]) {
    line <- or_null(stats::lm.fit(cbind(1, after), values[[i]])$coefficients)
    if (is_after((values[[i]] - line[1]) / line[2])) {
      return(bquote((.(forms[[i]]) - .(line[[1]])) / .(line[[2]])))
    }
  }
}
