# Predicts with a model that applies `terms` to a data frame by itself.
predict_by_formula <- function(model, new_data, predict, labels = NULL,
                               terms = model$terms, levels = model$xlevels) {
  predictors <- formula_predictors(terms, new_data)
  inputs <- restore_levels(plain_frame(new_data), levels,
                           attr(terms, "dataClasses"))
  predict_rows(inputs, predict, labels, predictors)
}

# Tibbles, grouped tibbles and data.tables each subset in their own way.
plain_frame <- function(data) {
  columns <- lapply(data, function(column) {
    if (inherits(column, "haven_labelled")) {
      attributes(column) <- NULL
    }
    column
  })
  vctrs::new_data_frame(columns, n = nrow(data))
}

# The columns of `data` that `terms` reads. Left alone, model.frame() would
# take a missing one from the workspace, where the training values may be.
formula_predictors <- function(terms, data) {
  terms <- stats::delete.response(stats::terms(terms))
  env <- environment(terms) %||% baseenv()
  variables <- lapply(as.list(attr(terms, "predvars") %||%
                                attr(terms, "variables"))[-1], variable_names)
  absent <- lapply(variables, function(names) {
    others <- setdiff(names, names(data))
    is_constant <- any(names %in% names(data)) &
      vapply(others, exists, logical(1), envir = env)
    others[!is_constant]
  })
  check_predictors(unique(unlist(absent)), data)
  intersect(unlist(variables), names(data))
}

# As all.vars(), but in `train$x` only `train` is a variable.
variable_names <- function(expr) {
  if (!is.call(expr)) {
    return(all.vars(expr))
  }
  parts <- if (rlang::is_call(expr, "$")) expr[2] else expr[-1]
  unique(as.character(unlist(lapply(as.list(parts), variable_names))))
}

check_predictors <- function(predictors, data) {
  absent <- setdiff(predictors, names(data))
  if (length(absent) > 0) {
    abort_afcp(
      c("The model needs {cli::qty(length(absent))}{?a column/columns} that
         the data lacks: {show_text(absent)}.",
        i = "Add {cli::qty(length(absent))}{?it/them}, or pass a
             {.code function(new_data)} that prepares the data and predicts."),
      "model_columns"
    )
  }
}

# Gives each predictor its training `levels`, matched by text, since many
# models read only a factor's codes. `classes` says which were ordered.
restore_levels <- function(data, levels, classes = NULL, allow_new = FALSE) {
  for (name in intersect(names(Filter(is.character, levels)), names(data))) {
    known <- levels[[name]]
    text <- predictor_text(data, name)
    codes <- match(text, value_text(known, "The model"))
    unseen <- unique(text[is.na(codes) & !is.na(text)])
    if (length(unseen) > 0) {
      if (!allow_new) {
        abort_new_levels(name, unseen, known)
      }
      codes <- match(text, c(value_text(known, "The model"), unseen))
      known <- c(known, unseen)
    }
    is_ordered <- name %in% names(classes)[classes == "ordered"]
    data[[name]] <- structure(codes, levels = known,
                              class = c(if (is_ordered) "ordered", "factor"))
  }
  data
}

predictor_text <- function(data, name) {
  value_text(data[[name]], paste("Column", show_text(name)))
}

abort_new_levels <- function(name, unseen, known) {
  abort_afcp(
    c("Column {show_text(name)} has values that the model never saw:
       {show_text(unseen)}.",
      i = "The model knows {show_text(known)}.",
      i = "Recode the others, or train the model on rows that have them."),
    "model_levels"
  )
}

# For a predictor that the model knows by its codes alone. Codes made from
# text would depend on which rows happen to be predicted together.
abort_unrecorded_levels <- function(name) {
  abort_afcp(
    c("The model does not record the categories of column {show_text(name)}.",
      i = "Make it a factor with all the levels that it had in training, in
           the same order. Text was sorted, as by {.fn factor}."),
    "model_levels"
  )
}

refuse_text <- function(data) {
  for (name in names(Filter(is.character, data))) {
    abort_unrecorded_levels(name)
  }
}

# The columns of `data` that `template`, some training rows, has.
columns_like <- function(data, template, allow_new = FALSE) {
  classes <- vapply(template, function(column) class(column)[1], "")
  restore_levels(select_predictors(data, names(template)),
                 lapply(template, levels), classes, allow_new)
}

select_predictors <- function(data, predictors) {
  check_predictors(predictors, data)
  plain_frame(data)[predictors]
}

# For predictors that were numbers in training, where codes would pass unseen.
check_not_categories <- function(data) {
  found <- names(Filter(function(x) is.factor(x) || is.character(x), data))
  if (length(found) > 0) {
    abort_afcp(
      c("The model needs numbers in {show_text(found)}, not a factor or text.",
        i = "Convert as you did for training, or pass a
             {.code function(new_data)} that does so and predicts."),
      "model_columns"
    )
  }
}
