# Makes the arguments of a term's calls mean the same in any batch of rows.

order_functions <- c("<", "<=", ">", ">=", "pmin", "pmax")
time_functions <- c("(", "I", "==", "!=", "<", "<=", ">", ">=", "is.na")

# These read a factor by its codes.
code_functions <- c("as.integer", "as.numeric", "as.double", "ifelse")

# The frozen `args` of a call to the function `name`, made to mean the same for
# any batch of rows, in any locale and time zone.
steady_arguments <- function(name, args, context) {
  varies <- vapply(args, is.language, NA)
  if (any(lengths(args[!varies]) > 1)) {
    refuse_term("It pairs rows by position with values from outside the data.",
                context)
  }
  samples <- lapply(args, frozen_values, context, 1)
  is_text <- vapply(samples, is.character, NA)
  is_time <- vapply(samples, inherits, NA, "POSIXt")
  if (any(is_time)) {
    check_time_function(name, any(is_text & varies), context)
    args[is_text] <- lapply(args[is_text], function(text) {
      evaluate_term(call("as.POSIXct", text), NULL, baseenv(), context$name)
    })
  }
  if (name %in% order_functions && is_text_order(samples)) {
    refuse_text_term(
      'It orders text, which puts "9" after "40" and varies with the locale.',
      args, context
    )
  }
  if (name %in% code_functions) {
    args[varies] <- Map(with_fixed_codes, args[varies], samples[varies])
  }
  args
}

check_time_function <- function(name, has_text_column, context) {
  if (!name %in% time_functions || has_text_column) {
    refuse_term(
      "R picks the units and the text of date-times from all the rows at once.",
      context
    )
  }
}

# A date or an ordered factor reads the text that it is compared with.
is_text_order <- function(samples) {
  samples <- lapply(samples, unclass_as_is)
  any(vapply(samples, is.character, NA)) && !any(vapply(samples, is.object, NA))
}

# One stray word in a file makes its column of numbers text.
refuse_text_term <- function(reason, args, context) {
  for (name in unlist(lapply(args, all.vars))) {
    column <- read_column(name, context$data, "data")
    if (is.character(column)) {
      strays <- non_numerals(distinct_values(column, show_text(name))$text)
      refuse_term(reason, context, paste0(
        show_text(name), " is text",
        if (length(strays) > 0) paste(", and holds", show_text(strays, 3)),
        ". Convert it to numbers, dates or an ordered factor."
      ))
    }
  }
  refuse_term(reason, context)
}

# A level that calibration never saw has no code, so it must become NA.
with_fixed_codes <- function(arg, sample) {
  if (is.factor(sample)) call("factor", arg, levels = levels(sample)) else arg
}

# ifelse() takes its type from the branches that the rows happen to reach.
with_fixed_type <- function(frozen, context) {
  branches <- as.list(match.call(ifelse, frozen))[c("yes", "no")]
  values <- lapply(branches, function(branch) {
    unclass(frozen_values(branch, context, 1))
  })
  call("as.vector", frozen, typeof(unlist(values)))
}
