# Predicts from gbm's boosted trees.

#' @export
adapt.gbm <- function(model) {
  loss <- model$distribution$name
  switch(loss,
    coxph = abort_survival(),
    pairwise = abort_model_task("ranking"),
    huberized = abort_no_probabilities("distribution = \"bernoulli\"")
  )
  terms <- model$Terms
  # Its predict() would refit terms such as scale(x), and leave out the offset.
  model$Terms <- NULL
  new_adaptor(
    model, "gbm", terms, offset = offsets_of(terms), coded = TRUE,
    labels = switch(loss, bernoulli = , adaboost = c("0", "1"),
                    multinomial = model$classes),
    inputs = \(data) gbm_inputs(model, terms, data),
    predict = function(rows, offset, ...) {
      link <- suppressMessages(stats::predict(model, rows, type = "link"))
      link <- matrix(link, nrow(rows)) + (offset %||% 0)
      switch(loss,
        bernoulli = stats::plogis(link),
        adaboost = stats::plogis(2 * link),
        poisson = exp(link),
        multinomial = proportions(exp(link - apply(link, 1, max)), 1),
        link
      )
    }
  )
}

# gbm reads its columns by place.
gbm_inputs <- function(model, terms, data) {
  names <- model$var.names
  if (!is.null(terms)) {
    data <- stats::model.frame(stats::delete.response(terms),
                               formula_inputs(data, terms),
                               na.action = stats::na.pass)
    names <- ifelse(names %in% names(data), names, gsub("^`|`$", "", names))
  }
  inputs <- select_predictors(data, names)
  levels <- stats::setNames(model$var.levels, names)
  check_not_categories(inputs[!vapply(levels, is.character, NA)])
  restore_levels(inputs, levels)
}
