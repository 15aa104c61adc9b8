# The groups of an assessment. A coding has its attribute's `name`, its `groups`
# as a table and a sentence show them, and each row's place in them as `codes`.

# The codings of the `named` attributes, everyone first, and of the `watched`.
code_assessed <- function(source, rows, new_data, sensitive, watch = NULL) {
  outcome_columns <- c(variable_columns(source[["outcome"]]),
                       rows$truth_column)
  attributes_of <- function(terms, arg, with_bands) {
    answers <- intersect(answer_columns, unlist(lapply(terms, term_inputs)))
    if (is.null(source[["budgets"]])) {
      answers <- setdiff(answers, names(new_data))
    }
    data <- with_row_answers(new_data, answers, source, rows)
    attributes <- term_attributes(terms, data, arg, with_bands)
    check_attributes(attributes, NULL, arg)
    code_with(lapply(attributes, cut_as_in, source), data)
  }
  named <- if (is.null(sensitive)) {
    own <- reported_attributes(source)
    code_with(own, with_row_answers(new_data, attribute_answers(own), source,
                                    rows))
  } else if (is_given(source) || !is.null(source[["budgets"]])) {
    terms <- read_group_terms(sensitive, NULL, new_data, outcome_columns)
    attributes_of(terms$promised, "sensitive", TRUE)
  } else {
    attributes_of(read_terms(sensitive, new_data, names(new_data)), "sensitive",
                  FALSE)
  }
  terms <- read_group_terms(NULL, watch, new_data, outcome_columns)
  everyone <- list(name = "(all)", groups = "(all)", words = "everyone",
                   codes = rep(1L, nrow(new_data)))
  list(named = c(list(everyone), named),
       watched = attributes_of(terms$watched, "watch", TRUE),
       left_out = terms$left_out, is_own = is.null(sensitive))
}

# equalized() may watch every column, and promises the watched ones less.
reported_attributes <- function(source) {
  n_promised <- source[["budgets"]]$n_promised %||% 0
  attributes <- source[["attributes"]]
  if (n_promised > 0) attributes[seq_len(n_promised)] else attributes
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

# Keeps a term such as `age > median(age)` at its value from calibration.
cut_as_in <- function(attribute, fit) {
  frozen <- attribute_variables(fit[["attributes"]])
  name_of <- function(variables) vapply(variables, `[[`, "", "name")
  place <- match(name_of(attribute$variables), name_of(frozen))
  attribute$variables[!is.na(place)] <- frozen[place[!is.na(place)]]
  attribute
}
