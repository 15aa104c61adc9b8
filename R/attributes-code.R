# Codes a data frame's rows by group. Groups that the attribute has not met are
# added after those that it has, so calibration starts from none, and in new
# rows any addition is an unseen value. Returns the grown `attribute`, each
# row's place among the distinct values, and those values' `codes`.
code_attribute <- function(attribute, data, data_arg) {
  coded <- lapply(attribute$variables, code_variable, data, data_arg)
  attribute$variables <- lapply(coded, `[[`, "variable")
  if (length(coded) == 1) {
    return(list(attribute = attribute, places = coded[[1]]$places,
                codes = coded[[1]]$codes))
  }
  rows <- do.call(cbind, lapply(coded, row_codes))
  distinct <- cpp_index_values(vctrs::vec_group_id(rows))
  found <- rows[distinct$first, , drop = FALSE]
  attribute$combinations <- vctrs::vec_unique(
    rbind(attribute$combinations, vctrs::vec_sort(found))
  )
  list(attribute = attribute, places = distinct$places,
       codes = vctrs::vec_match(found, attribute$combinations))
}

code_variable <- function(variable, data, data_arg) {
  x <- read_variable(variable, data, data_arg)
  if (!is.null(variable$compared)) {
    warn_if_near_misses(variable, data, data_arg)
  }
  if (is.null(variable$levels)) {
    check_not_continuous(x, variable$name)
  }
  values <- distinct_values(x, show_text(variable$name))
  codes <- match(values$text, variable$levels)
  if (is.null(values$alias) != is.null(variable$aliases)) {
    codes <- match_aliases(codes, values, variable)
  }

  if (anyNA(codes)) {
    in_order <- order(value_ranks(x, values))
    new <- in_order[is.na(codes[in_order])]
    variable$levels <- unique(c(variable$levels, values$text[new]))
    codes[new] <- match(values$text[new], variable$levels)
    variable$aliases <- c(variable$aliases, values$alias[new])
    variable$alias_codes <- c(variable$alias_codes,
                              codes[new][seq_along(values$alias[new])])
  }
  list(variable = variable, places = values$places, codes = codes)
}

# A labelled column matches a plain one by its codes too. Two labelled columns
# match only by label, since their codes may mean different things.
match_aliases <- function(by_text, values, variable) {
  by_code <- if (is.null(values$alias)) {
    variable$alias_codes[match(values$text, variable$aliases)]
  } else {
    match(values$alias, variable$levels)
  }
  in_doubt <- which(by_text != by_code)
  if (length(in_doubt) > 0) {
    abort_afcp(
      c("In {show_text(variable$name)}, can't tell whether to match
         {show_text(values$text[in_doubt])} as a value label or as a code.",
        i = "Make the column labelled both at calibration and here, or convert
             both with {.fn haven::as_factor}."),
      "column_type"
    )
  }
  ifelse(is.na(by_text), by_code, by_text)
}

check_not_continuous <- function(x, name) {
  if (is.factor(x) || is.character(x) || is.logical(x)) {
    return(invisible())
  }
  n_values <- sum(!is.na(.subset(x, cpp_index_values(x)$first)))
  if (n_values > 100) {
    abort_afcp(
      c("The attribute {show_text(name)} is numeric, with
         {show_count(n_values)} distinct values; at most 100 are allowed.",
        i = "Put it into bands with {.fn cut}, or make it a {.fn factor} if its
             values are codes."),
      "continuous_attribute"
    )
  }
}

row_codes <- function(coded) {
  coded$codes[as.integer(coded$places)]
}

# The core counts from 0, and has one code for all unseen values.
core_column <- function(coded, n_known = count_groups(coded$attribute)) {
  list(places = coded$places, codes = pmin.int(coded$codes - 1L, n_known))
}

# A marginal fit keeps its groups for reports, and new rows need not have them.
new_group_columns <- function(fit, new_data, predictions) {
  if (fit$method == "marginal") {
    return(list())
  }
  attributes <- fit$attributes
  coded <- warn_once(lapply(attributes, code_attribute, new_data, "new_data"))
  grown <- lapply(coded, `[[`, "attribute")
  n_known <- vapply(attributes, count_groups, 0L)
  has_unseen <- vapply(grown, count_groups, 0L) > n_known
  if (any(has_unseen)) {
    warn_unseen(grown[has_unseen], n_known[has_unseen])
  }
  Map(core_column, coded, n_known)
}
