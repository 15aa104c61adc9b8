# Finds a column's distinct values, so that only those need be made text.

# A column as its distinct values' `text`, and each row's place among them. A
# labelled column's codes are its `alias`. The text may repeat, as when one
# word comes in two encodings.
distinct_values <- function(x, what) {
  values <- cpp_index_values(x)
  bare <- .subset(x, values$first)
  if (is.factor(x)) {
    if (min(bare, 1, na.rm = TRUE) < 1 ||
          max(bare, 0, na.rm = TRUE) > length(attr(x, "levels"))) {
      abort_afcp("{what} is a factor with codes outside its levels.",
                 "column_type")
    }
    values$text <- value_text(attr(x, "levels")[bare], what)
  } else if (inherits(x, "haven_labelled")) {
    labels <- attr(x, "labels", exact = TRUE)
    values$alias <- values$text <- value_text(bare, what)
    label <- match(tagged_text(bare), tagged_text(labels), incomparables = NA)
    has_label <- !is.na(label)
    values$alias[has_label] <- tagged_text(bare)[has_label]
    values$text[has_label] <- value_text(names(labels)[label[has_label]], what)
  } else {
    load_column_classes(list(x))
    kept <- if (is.object(x)) unclass_as_is(x[values$first]) else bare
    values$text <- value_text(kept, what)
  }
  values
}

# Orders the distinct values: by level or code, or else by text. NA is last.
value_ranks <- function(x, values) {
  order <- if (is.factor(x) || !is.null(values$alias)) {
    order(is.na(values$text), .subset(x, values$first), method = "radix")
  } else {
    order_text(values$text)
  }
  order(order)
}

# A labelled outcome is read by its codes, if that is how the labels are known.
outcome_values <- function(y, labels, what = "The outcome") {
  values <- distinct_values(y, what)
  if (!any(setdiff(values$text, values$alias) %in% labels) &&
        any(values$alias %in% labels)) {
    values$text <- values$alias
  }
  values$declared <- if (is.factor(y)) {
    value_text(levels(y)[!is.na(levels(y))], what)
  } else if (is.logical(y)) {
    c("FALSE", "TRUE")
  }
  values
}

# A factor or text whose values are all among the `levels` needs no conversion.
# NULL for any other column.
known_codes <- function(x, levels) {
  if (is.factor(x)) {
    codes <- match(attr(x, "levels"), levels)
    if (!anyNA(codes) && cpp_all_within(x, length(codes))) {
      list(places = x, codes = codes)
    }
  } else if (rlang::is_bare_character(x) && !is.null(levels)) {
    index <- cpp_index_values(x)
    codes <- match(x[index$first], levels)
    if (!anyNA(codes)) list(places = index$places, codes = codes)
  }
}
