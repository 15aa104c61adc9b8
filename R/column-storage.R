# Reads the columns of bit64 and haven, whose stored numbers mislead.

# Some columns are not what their storage says: integer64 keeps its bits in
# doubles, and survey files mark missing answers with codes or tagged NAs.

# readRDS() loads no package, and without its methods such a column is misread.
load_column_classes <- function(columns) {
  classes <- unlist(lapply(columns, oldClass), use.names = FALSE)
  if ("integer64" %in% classes) {
    check_installed("bit64", "to read an <integer64> column")
  }
  if ("haven_labelled" %in% classes) {
    requireNamespace("haven", quietly = TRUE)
  }
}

# A labelled column as its bare codes, and integer64 as numbers, or as text if
# they are too long for that. Any other column is left as it is.
column_values <- function(x) {
  if (inherits(x, "integer64")) {
    load_column_classes(list(x))
    numbers <- suppressWarnings(as.double(x))
    if (any(abs(numbers) >= 2^53, na.rm = TRUE)) as.character(x) else numbers
  } else if (inherits(x, "haven_labelled")) {
    as.vector(unclass(without_missing_codes(x)))
  } else {
    x
  }
}

bare_numbers <- function(x) {
  as.double(column_values(x))
}

value_labels <- function(x) {
  labels <- if (inherits(x, "haven_labelled")) attr(x, "labels", exact = TRUE)
  if (length(labels) > 0) {
    stats::setNames(as.vector(labels), as_utf8(names(labels)))
  }
}

without_missing_codes <- function(x) {
  if (!inherits(x, "haven_labelled_spss")) {
    return(x)
  }
  codes <- unclass(x)
  codes[is_missing_code(codes, x)] <- NA
  `oldClass<-`(codes, oldClass(x))
}

# Whether `codes` are NA, or among those that column `x` declares missing.
is_missing_code <- function(codes, x) {
  ends <- attr(x, "na_range")
  is_within <- if (is.null(ends)) FALSE else codes >= ends[1] & codes <= ends[2]
  is.na(codes) | codes %in% attr(x, "na_values") | is_within
}

# As value_text(), but Stata's and SAS's missing value .a is "NA(a)". Its letter
# is the fifth byte of the NA.
tagged_text <- function(codes) {
  text <- value_text(as.vector(codes))
  if (is.double(codes) && anyNA(codes)) {
    gaps <- which(is.na(codes))
    bytes <- writeBin(as.vector(codes[gaps]), raw(), endian = "little")
    tags <- rawToChar(matrix(bytes, 8)[5, ], multiple = TRUE)
    text[gaps] <- ifelse(tags == "", NA, paste0("NA(", tags, ")"))
  }
  text
}
