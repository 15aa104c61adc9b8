# The text that `expr` compares columns with, as a list named by column.
compared_text <- function(expr) {
  if (!is.call(expr)) {
    return(NULL)
  }
  args <- unname(as.list(expr)[-1])
  column <- Filter(is.symbol, args)
  text <- Filter(is.character, args)
  if (rlang::is_call(expr, c("==", "!=", "%in%", "match")) &&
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
    column <- unclass_labelled(read_column(name, data, data_arg))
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
