# The settings of equalized(), which the core reads as `fit$budgets`.

new_budgets <- function(depth, slack, min_size, group_alpha, blind) {
  check_count(depth)
  check_number(slack, slack >= 0, "a number, 0 or more")
  if (!is.null(min_size)) {
    check_count(min_size)
  }
  check_group_alpha(group_alpha)
  check_quoted(blind)
  if (!is.null(blind) && !rlang::is_bool(blind) && !is.character(blind)) {
    abort_argument(blind, "blind", "attributes' names in quotes, or TRUE")
  }
  list(depth = as.integer(depth), slack = as.double(slack),
       given_min_size = if (!is.null(min_size)) as.integer(min_size),
       group_alpha = group_alpha, blind = blind)
}

check_group_alpha <- function(group_alpha) {
  is_rates <- function(rates) {
    rlang::is_bare_numeric(rates) && !is.null(names(rates)) &&
      !anyDuplicated(names(rates)) && isTRUE(all(rates > 0 & rates < 1))
  }
  is_valid <- rlang::is_bare_list(group_alpha) &&
    rlang::is_dictionaryish(group_alpha) &&
    all(vapply(group_alpha, is_rates, NA))
  if (!is.null(group_alpha) && !is_valid) {
    abort_afcp(
      c("{.arg group_alpha} must be a list, named by attribute, of miss rates
         between 0 and 1, named by group.",
        i = "For example, {.code list(age_group = c(\"80+\" = 0.05))}."),
      "argument"
    )
  }
}

# Adds what depends on the attributes, of which the first are promised.
settle_budgets <- function(budgets, attributes, n_promised, left_out) {
  budgets$n_promised <- n_promised
  budgets$blind <- blind_places(budgets$blind, attributes, n_promised)
  budgets$families <- budgeted_families(attributes, n_promised, budgets$depth,
                                        budgets$blind)
  budgets$group_alphas <- alphas_by_code(budgets$group_alpha,
                                         attributes[seq_len(n_promised)])
  budgets$group_alpha <- NULL
  budgets$left_out <- left_out
  budgets
}

# A name stands for the promised attribute so called, and for each that reads a
# column so called.
blind_places <- function(blind, attributes, n_promised) {
  if (!is.character(blind) && !isTRUE(blind)) {
    return(integer())
  }
  names <- vapply(attributes, `[[`, "", "name")
  columns <- lapply(attributes, attribute_columns)
  places <- seq_len(n_promised)
  blind <- if (isTRUE(blind)) names[places] else as_utf8(blind)
  known <- Map(c, names, columns)[places]
  check_known_names(blind, unique(unlist(known)), "promised attribute",
                    "`sensitive`", "blind")
  places <- places[vapply(known, function(own) any(own %in% blind), NA)]
  hidden <- setdiff(c(blind, unlist(columns[names %in% blind])),
                    virtual_columns)
  for (i in setdiff(seq_along(attributes), places)) {
    if (any(columns[[i]] %in% hidden)) {
      abort_afcp(
        c("{show_text(intersect(columns[[i]], hidden))} can't be blind, since
           the attribute {show_text(names[i])} reads it.",
          i = "Leave that attribute out, or put it in both {.arg sensitive} and
               {.arg blind}."),
        "conflict"
      )
    }
  }
  places
}

most_families <- 5000

check_family_count <- function(n_attributes, depth) {
  n <- sum(choose(n_attributes, seq_len(min(depth, n_attributes))))
  if (n > most_families) {
    abort_afcp(
      c("{n_attributes} attributes at {.code depth = {depth}} make
         {show_count(n)} combinations; at most {show_count(most_families)} are
         allowed.",
        i = if (depth > 1) "Lower {.arg depth}.",
        i = "Name fewer attributes in {.arg watch} or {.arg sensitive}."),
      "too_large"
    )
  }
}

# A family is an attribute, or a combination of them, by their places.
attribute_families <- function(n_attributes, depth) {
  check_family_count(n_attributes, depth)
  sizes <- seq_len(min(depth, n_attributes))
  unlist(lapply(sizes, utils::combn, x = n_attributes, simplify = FALSE),
         recursive = FALSE)
}

# The pair of `sex` and `age` adds nothing to a watched `sex:age`. Beside a
# promised one it can, since `group_alpha` may allow that more misses.
budgeted_families <- function(attributes, n_promised, depth, blind) {
  families <- attribute_families(length(attributes), depth)
  if (length(blind) > 0) {
    families <- Filter(function(members) {
      length(members) == 1 || !any(members %in% blind)
    }, families)
  }
  watched <- which(seq_along(families) > n_promised)
  repeats <- watched[duplicated(family_keys(attributes, families[watched]))]
  families[setdiff(seq_along(families), repeats[repeats > length(attributes)])]
}

# For each promised attribute, a rate or NA for each group; or nothing.
alphas_by_code <- function(group_alpha, promised) {
  names <- vapply(promised, `[[`, "", "name")
  given <- as_utf8(as.character(names(group_alpha)))
  check_known_names(given, names, "promised attribute", "`sensitive`")
  lapply(promised, function(attribute) {
    rates <- if (attribute$name %in% given) {
      group_alpha[[match(attribute$name, given)]]
    }
    groups <- group_names(attribute)
    named <- value_text(as.character(names(rates)))
    named[named %in% "<NA>"] <- NA
    check_known_names(named, groups, "group", show_text(attribute$name))
    if (length(rates) == 0) double() else as.double(rates)[match(groups, named)]
  })
}

check_known_names <- function(given, known, kind, where, arg = "group_alpha") {
  unknown <- setdiff(given, known)
  if (length(unknown) > 0) {
    abort_afcp(
      c("{.arg {arg}} names {show_text(unknown)}, but {where} has no such
         {kind}.",
        i = if (length(known) > 0) "It has {show_text(known, 10)}.",
        i = if (arg == "blind") "A blind attribute must be in {where} too."),
      "argument"
    )
  }
}
