# Which columns `.` can watch, and which watched attributes add nothing new.

# The reason for each column that can't make groups, named by column.
unusable_columns <- function(columns, n_rows) {
  reasons <- unlist(Map(why_unusable, columns, names(columns), n_rows))
  if (length(reasons) > 0) {
    stats::setNames(reasons, as_utf8(names(reasons), "A column name"))
  }
}

why_unusable <- function(x, name, n_rows) {
  if (!is_plain_column(x) || length(unclass(x)) != n_rows) {
    return("not a plain column")
  }
  n_values <- length(cpp_index_values(x)$first)
  if (n_values == 1) {
    "one value"
  } else if (!is_bandable(x) || is_coded(x)) {
    if (is_like_id(n_values, n_rows)) why_many_values(x)
  } else if (is_all_distinct(n_values, n_rows) && is_numbering(x, name)) {
    "an id"
  }
}

# One stray "n/a" makes a column of numbers text.
why_many_values <- function(x) {
  text <- if (is.character(x)) unique(unclass(x)) else as.character(levels(x))
  text <- text[!is.na(text)]
  # Free text may be in any encoding, and a number is plain ASCII.
  strays <- non_numerals(iconv(text, "latin1", "ASCII", sub = "?"))
  if (length(strays) > 0 && length(strays) <= length(text) / 10) {
    paste("numbers as text, with", show_text(strays, 2))
  } else {
    "an id or free text"
  }
}

is_like_id <- function(n_values, n_rows) {
  n_values > max(50, n_rows / 4) || is_all_distinct(n_values, n_rows)
}

is_all_distinct <- function(n_values, n_rows) {
  n_values == n_rows && n_rows > 10
}

is_numbering <- function(x, name) {
  x <- if (is.numeric(x)) bare_numbers(x) else NA
  isTRUE(all(x == round(x))) &&
    (!is.unsorted(x) || grepl("(^|[._ ])id($|[._ ])|^x$", tolower(name)))
}

# For each family of the attributes, numbers for the variables that it crosses.
# Variables are the same if they compute the same, whatever they are called.
family_keys <- function(attributes, families = seq_along(attributes)) {
  variables <- lapply(attributes, `[[`, "variables")
  ids <- vctrs::vec_group_id(lapply(
    as.list(attribute_variables(attributes)),
    function(variable) variable$expr %||% variable$name
  ))
  ids <- split(as.integer(ids), rep(seq_along(variables), lengths(variables)))
  lapply(families, function(members) {
    sort.int(unique(unlist(ids[members], use.names = FALSE)), method = "radix")
  })
}

# A watched attribute that is promised already adds nothing.
is_promised_too <- function(attributes, promised) {
  keys <- family_keys(c(attributes, promised))
  vctrs::vec_in(keys[seq_along(attributes)],
                keys[length(attributes) + seq_along(promised)])
}

# A watched attribute may cut a column otherwise than its promised namesake.
named_apart <- function(watched, promised) {
  taken <- attribute_names(promised)
  lapply(watched, function(attribute) {
    while (attribute_names(list(attribute)) %in% taken) {
      attribute$name <- paste(attribute$name, "(watched)")
    }
    attribute
  })
}
