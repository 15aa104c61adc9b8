# Quotes a user's text where it could be taken for one of afcp's markers.

# Results use a few markers: "none", " + ", "(all)", "(label)", "<NA>", and the
# braces and commas of a set. A user's text that could be taken for one of them,
# or is blank, goes in backticks.
backtick <- function(text, needed) {
  if (any(needed)) {
    text[needed] <- paste0("`", gsub("([`\\\\])", "\\\\\\1", text[needed]), "`")
  }
  text
}

quote_attribute <- function(name) {
  backtick(name, name %in% c("none", "(all)", "(label)", "") |
             grepl("^`|(^| )\\+( |$)", name, perl = TRUE))
}

quote_group <- function(group, separator = NULL) {
  needed <- group %in% c("(all)", "<NA>", "") | grepl("^`", group)
  if (!is.null(separator)) {
    needed <- needed | grepl(separator, group, fixed = TRUE)
  }
  backtick(group, needed)
}

quote_label <- function(label) {
  cpp_set_wording(label)$items
}

# For print and plots, where a missing value must become text.
show_group <- function(group) {
  group[is.na(group)] <- "<NA>"
  group
}
