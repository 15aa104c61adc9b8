# The groups of an assessment. A coding has its attribute's `name`, its `groups`
# as a table and a sentence show them, and each row's place in them as `codes`.

# The codings of the `named` attributes, everyone first, and of the `watched`.
# The sources of a `stack` share the groups of `sensitive`.
code_assessed <- function(source, rows, new_data, sensitive, watch = NULL,
                          stack = list(source)) {
  outcome_columns <- c(variable_columns(source[["outcome"]]),
                       rows$truth_column)
  attributes <- assessed_attributes(
    source, sensitive, watch, new_data,
    function(used) with_row_answers(new_data, used, source, rows),
    outcome_columns, stack
  )
  everyone <- list(name = "(all)", groups = "(all)", words = "everyone",
                   codes = rep(1L, nrow(new_data)))
  list(named = c(list(everyone), code_with(attributes$named, attributes$data)),
       watched = code_with(attributes$watched, attributes$data),
       left_out = attributes$left_out, is_own = is.null(sensitive))
}

code_with <- function(attributes, data) {
  lapply(code_attributes(attributes, data, "new_data"), function(coded) {
    new_coding(coded$attribute, row_codes(coded))
  })
}

new_coding <- function(attribute, codes) {
  list(name = attribute_names(list(attribute)), attribute = attribute,
       groups = group_names(attribute), words = group_phrases(attribute),
       codes = codes)
}

label_coding <- function(rows) {
  groups <- quote_group(rows$labels)
  list(name = "(label)", groups = groups, words = paste("label", groups),
       codes = rows$label)
}

# The data with those of `.label` and `.pred` that are `used`.
with_row_answers <- function(data, used, source, rows) {
  if (length(used) == 0) {
    return(data)
  }
  if (!is_given(source)) {
    return(with_answers(data, used, source, rows$predictions, rows$label))
  }
  data <- with_answers(data, setdiff(used, ".pred"),
                       list(task = source$task, labels = rows$labels), NULL,
                       rows$label)
  if (".pred" %in% used) {
    data[[".pred"]] <- given_answer(source)
  }
  data
}
