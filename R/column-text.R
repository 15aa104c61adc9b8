# Turns values into text, and orders and compares that text.

# Labels and groups are matched by their text, so that the type and the
# encoding that a reader happened to choose make no difference. `what` names
# the values in an error.
value_text <- function(x, what = "The data") {
  if (is.double(x) && !is.object(x)) {
    return(number_text(x))
  }
  if (inherits(x, "POSIXct")) {
    # as.character() would leave out the time if every row were at midnight.
    return(as.vector(format(x, "%Y-%m-%d %H:%M:%S", tz = "UTC")))
  }
  text <- as_utf8(as.character(x), what)

  # factor() and column names spell 100000 as "1e+05".
  maybe <- which(grepl("e+", text, fixed = TRUE) |
                   grepl("e-", text, fixed = TRUE))
  if (length(maybe) > 0) {
    pattern <- "^-?[1-9](\\.[0-9]{0,13}[1-9])?e[+-][0-9]{2}$"
    scientific <- maybe[grepl(pattern, text[maybe])]
    text[scientific] <- number_text(as.numeric(text[scientific]))
  }
  text
}

as_utf8 <- function(text, what = "The data") {
  # Outside a Latin-1 locale, unmarked bytes are UTF-8 or cannot be read.
  unmarked <- Encoding(text) != "latin1"
  if (l10n_info()[["Latin-1"]]) {
    unmarked <- unmarked & Encoding(text) != "unknown"
  }
  invalid <- unmarked & !validUTF8(text)
  if (any(invalid)) {
    shown <- unique(iconv(text[invalid], "latin1", "ASCII", sub = "byte"))
    abort_afcp(
      c("{what} holds text in an unknown encoding: {show_text(shown)}.",
        i = "Declare it when you read the file, as in
             {.code read.csv(file, fileEncoding = \"latin1\")}."),
      "encoding"
    )
  }
  if (any(unmarked)) {
    Encoding(text[unmarked]) <- "UTF-8"
  }
  enc2utf8(text)
}

# The same order in every locale: numbers as numbers, text by code point.
order_text <- function(text) {
  if (all_numerals(text)) {
    order(as.numeric(text), text, method = "radix")
  } else {
    order(text, method = "radix")
  }
}

all_numerals <- function(text) {
  length(non_numerals(text)) == 0
}

non_numerals <- function(text) {
  text[is.na(suppressWarnings(as.numeric(text))) & !is.na(text)]
}

# Text that looks alike has the same key. Case, spaces and a final full stop are
# ignored, and so is whether letters are full-width or hold their own accents.
twin_key <- function(text) {
  text <- as.character(text)
  wide <- which(grepl("[^ -~]", text, useBytes = TRUE) & validUTF8(text))
  # utf8 comes with tibble.
  if (length(wide) > 0 && requireNamespace("utf8", quietly = TRUE)) {
    text[wide] <- utf8::utf8_normalize(as_utf8(text[wide]), map_case = TRUE,
                                       map_compat = TRUE)
  }
  sub("(.)[.\u3002]$", "\\1", tolower(gsub("[[:space:]\u00a0]", "", text)))
}
