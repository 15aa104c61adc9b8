# The groups of an assessment. A coding has its attribute's `name`, its `groups`
# as a table and a sentence show them, and each row's place in them as `codes`.

# The codings of the `named` attributes, everyone first, and of the `watched`.
# The sources of a `stack` share the groups of `sensitive`.
code_assessed <- function(source, rows, new_data, sensitive, watch = NULL,
                          stack = list(source)) {
  outcome_columns <- c(variable_columns(source[["outcome"]]),
                       rows$truth_column)
  attributes_of <- function(terms, arg, with_bands, cut_as, beside = list()) {
    answers <- intersect(answer_columns, unlist(lapply(terms, term_inputs)))
    if (is.null(source[["budgets"]])) {
      answers <- setdiff(answers, names(new_data))
    }
    data <- with_row_answers(new_data, answers, source, rows)
    attributes <- term_attributes(terms, data, arg, with_bands)
    check_attributes(attributes, NULL, arg)
    attributes <- lapply(attributes, cut_as_in, cut_as)
    is_new <- !is_promised_too(attributes, beside)
    code_with(named_apart(attributes[is_new], beside), data)
  }
  bands_numbers <- function(x) is_given(x) || !is.null(x[["budgets"]])
  named <- if (is.null(sensitive)) {
    own <- reported_attributes(source)
    code_with(own, with_row_answers(new_data, attribute_answers(own), source,
                                    rows))
  } else if (any(vapply(stack, bands_numbers, NA))) {
    terms <- read_group_terms(sensitive, NULL, new_data, outcome_columns)
    attributes_of(terms$promised, "sensitive", TRUE, shared_cuts(source, stack))
  } else {
    attributes_of(read_terms(sensitive, new_data, names(new_data)), "sensitive",
                  FALSE, shared_cuts(source, stack))
  }
  beside <- lapply(named, `[[`, "attribute")
  own_cuts <- list(attributes = c(beside, source[["attributes"]]))
  terms <- read_group_terms(NULL, watch, new_data, outcome_columns)
  everyone <- list(name = "(all)", groups = "(all)", words = "everyone",
                   codes = rep(1L, nrow(new_data)))
  list(named = c(list(everyone), named),
       watched = attributes_of(terms$watched, "watch", TRUE, own_cuts, beside),
       left_out = terms$left_out, is_own = is.null(sensitive))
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
