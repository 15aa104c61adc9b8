# Attributes are coded in two rounds, so that a mistake in them is found before
# the model is run: first those that need only the data, then those that read
# the model's answers.
start_groups <- function(settings, sensitive, watch, data, outcome) {
  method <- method_of(settings)
  groups <- read_groups(sensitive, watch, data, variable_columns(outcome),
                        with_bands = method$has_budgets)
  if (method$reads_groups && length(groups$terms) == 0) {
    abort_no_attributes()
  }
  check_answers_known(unique(unlist(groups$answers)), settings)
  if (method$has_budgets) {
    # Some of the watched may prove to be promised already.
    check_family_count(max(sum(groups$is_promised), sum(!groups$is_promised)),
                       settings$budgets$depth)
  }
  groups$coded <- vector("list", length(groups$terms))
  code_terms(groups, lengths(groups$answers) == 0, data)
}

check_answers_known <- function(used, settings) {
  has_budgets <- method_of(settings)$has_budgets
  if (has_budgets && settings$by_label && ".label" %in% used) {
    abort_afcp(
      c("{.code .label} can't be used with {.code by_label = TRUE}.",
        i = "Each label is then calibrated on its own already. Keep one."),
      "conflict"
    )
  }
  if (!has_budgets && length(used) > 0) {
    abort_afcp(
      c("{.arg data} has no column {show_text(used)}.",
        i = "{.code .label} and {.code .pred} are attributes of {.fn equalized}
             alone."),
      c("missing_column", "conflict")
    )
  }
}

code_terms <- function(groups, chosen, data) {
  groups$coded[chosen] <- code_attributes(
    group_attributes(groups, data, chosen), data, "data"
  )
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
