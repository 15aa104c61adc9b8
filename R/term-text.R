# Handles terms that compare a column with text, as in `sex == "F"`.

comparisons <- c("==", "!=", "%in%", "match")

# A term reads a labelled column by its codes, so text that it is compared with
# is turned from value labels into codes.
with_label_codes <- function(name, args, context) {
  column <- Filter(is.symbol, args)
  is_text <- vapply(args, is.character, NA)
  if (!name %in% comparisons || length(column) != 1 || sum(is_text) != 1) {
    return(args)
  }
  column <- as.character(column[[1]])
  x <- read_column(column, context$data, "data")
  labels <- value_labels(x)
  if (is.null(labels)) {
    # The column's own text is respelt in the same way.
    args[is_text] <- lapply(args[is_text], value_text)
    return(args)
  }
  text <- args[is_text][[1]]
  is_label <- text %in% names(labels) & !text %in% c(labels, unclass(x))
  is_unread <- ifelse(is_label, is_missing_code(labels[text], x),
                      is.numeric(labels) & text %in% non_numerals(text))
  if (any(is_unread)) {
    refuse_term(
      paste0(show_text(text[is_unread]), " is no value label of ",
             show_text(column), ", or marks a missing value."),
      context, paste0("Its labels are ", show_text(names(labels), 10), ".")
    )
  }
  text[is_label] <- value_text(labels[text[is_label]])
  if (any(is_label)) {
    args[is_text] <- list(if (is.numeric(labels)) as.double(text) else text)
  }
  args
}

# The text that `expr` compares columns with, as a list named by column.
compared_text <- function(expr) {
  if (!is.call(expr)) {
    return(NULL)
  }
  args <- unname(as.list(expr)[-1])
  column <- Filter(is.symbol, args)
  text <- Filter(is.character, args)
  if (rlang::is_call(expr, comparisons) &&
        length(column) == 1 && length(text) == 1) {
    return(stats::setNames(text, as_utf8(as.character(column[[1]]))))
  }
  do.call(c, lapply(args, compared_text))
}

# `sex == "F"` is FALSE for " F", with no unseen value to give that away.
warn_if_near_misses <- function(variable, data, data_arg) {
  for (i in seq_along(variable$compared)) {
    name <- names(variable$compared)[i]
    wanted <- variable$compared[[i]]
    column <- column_values(read_column(name, data, data_arg))
    others <- setdiff(distinct_values(column, show_text(name))$text, wanted)
    twin <- match(twin_key(others), twin_key(wanted), incomparables = NA)
    if (!all(is.na(twin))) {
      warn_afcp(
        c("In {.arg {data_arg}}, {show_text(name)} holds
           {show_text(others[!is.na(twin)])}, which {.code {variable$name}}
           does not take for {show_text(wanted[unique(twin[!is.na(twin)])])}.",
          i = "If they are the same, clean the column with {.fn trimws} or
               {.fn tolower}."),
        "near_twins"
      )
    }
  }
}
