# Attributes are coded in two rounds, so that a mistake in them is found before
# the model is run: first those that need only the data, then those that read
# the model's answers.
start_groups <- function(settings, sensitive, watch, data, outcome) {
  method <- method_of(settings)
  outcome_columns <- variable_columns(outcome)
  groups <- if (method$has_budgets) {
    read_group_terms(sensitive, watch, data, outcome_columns)
  } else {
    list(promised = read_terms(sensitive, data,
                               setdiff_columns(data, outcome_columns)))
  }
  terms <- c(groups$promised, groups$watched)
  if (method$reads_groups && length(terms) == 0) {
    abort_no_attributes()
  }
  answers <- lapply(terms, function(term) {
    intersect(answer_columns, term_inputs(term))
  })
  check_answers_known(unlist(answers), settings, data)
  if (method$has_budgets) {
    # Some of the watched may prove to be promised already.
    check_family_count(max(lengths(groups[c("promised", "watched")])),
                       settings$budgets$depth)
  }
  groups <- list(
    terms = terms, is_promised = seq_along(terms) <= length(groups$promised),
    answers = lapply(answers, function(used) if (method$has_budgets) used),
    coded = vector("list", length(terms)), left_out = groups$left_out,
    with_bands = method$has_budgets, outcome_columns = outcome_columns
  )
  code_terms(groups, lengths(groups$answers) == 0, data)
}

check_answers_known <- function(used, settings, data) {
  has_budgets <- method_of(settings)$has_budgets
  if (has_budgets && settings$by_label && ".label" %in% used) {
    abort_afcp(
      c("{.code .label} can't be used with {.code by_label = TRUE}.",
        i = "Each label is then calibrated on its own already. Keep one."),
      "conflict"
    )
  }
  unknown <- setdiff(used, names(data))
  if (!has_budgets && length(unknown) > 0) {
    abort_afcp(
      c("{.arg data} has no column {show_text(unknown)}.",
        i = "{.code .label} and {.code .pred} are attributes of {.fn equalized}
             alone."),
      c("missing_column", "conflict")
    )
  }
}

code_terms <- function(groups, chosen, data) {
  for (arg in c("sensitive", "watch")) {
    places <- which(chosen & groups$is_promised == (arg == "sensitive"))
    attributes <- term_attributes(groups$terms[places], data, arg,
                                  groups$with_bands)
    check_attributes(attributes, groups$outcome_columns, arg)
    groups$coded[places] <- code_attributes(attributes, data, "data")
  }
  groups
}

# The coded attributes, and how many of them are promised. `fit` has all but its
# attributes and tables.
finish_groups <- function(groups, fit, data, predictions, truth) {
  reads_answers <- lengths(groups$answers) > 0
  if (any(reads_answers)) {
    data <- with_answers(data, unlist(groups$answers), fit, predictions,
                         truth + 1L)
    groups <- code_terms(groups, reads_answers, data)
    for (i in which(reads_answers)) {
      groups$coded[[i]]$attribute$answers <- groups$answers[[i]]
    }
  }
  attributes <- lapply(groups$coded, `[[`, "attribute")
  promised <- attributes[groups$is_promised]
  is_watched <- !groups$is_promised & !is_promised_too(attributes, promised)
  attributes <- c(promised, named_apart(attributes[is_watched], promised))
  list(coded = groups$coded[groups$is_promised | is_watched],
       n_promised = length(promised),
       attributes = check_attributes(attributes, NULL),
       left_out = groups$left_out)
}
