#' @importFrom vctrs vec_ptype_abbr vec_ptype2 vec_cast
#' @export
vec_ptype_abbr.afcp_set <- function(x, ...) {
  "set"
}

#' @export
vec_ptype2.afcp_set.afcp_set <- function(x, y, ...) {
  new_pred_set(character(), union(attr(x, "labels"), attr(y, "labels")))
}

# Sets are spelt in label order, so other labels can mean another spelling.
#' @export
vec_cast.afcp_set.afcp_set <- function(x, to, ...) {
  labels <- attr(to, "labels")
  if (identical(attr(x, "labels"), labels)) {
    return(x)
  }
  sets <- as.list(x)
  distinct <- unique(sets)
  unknown <- setdiff(unlist(distinct), c(labels, NA))
  if (length(unknown) > 0) {
    abort_afcp(
      c("Can't put {show_text(unknown)} into sets of {show_text(labels)}.",
        i = "Combine the sets with {.fn c} instead."),
      "unknown_label"
    )
  }
  wording <- set_wording(labels)
  text <- vapply(distinct, function(set) {
    items <- paste(wording$items[labels %in% set], collapse = wording$separator)
    paste0(wording$open, items, wording$close)
  }, "")
  text[vapply(distinct, anyNA, NA)] <- NA
  new_pred_set(text[vctrs::vec_match(sets, distinct)], labels)
}

#' @export
vec_ptype2.afcp_set.character <- function(x, y, ...) {
  character()
}

#' @export
vec_ptype2.character.afcp_set <- function(x, y, ...) {
  character()
}

#' @export
vec_cast.character.afcp_set <- function(x, to, ...) {
  as.character(x)
}

#' @export
`==.afcp_set` <- function(e1, e2) {
  # An operator has no frame of its own for an error to name.
  rlang::local_error_call(sys.call())
  check_not_bare_label(e1, e2)
  check_not_bare_label(e2, e1)
  NextMethod()
}

#' @export
`!=.afcp_set` <- `==.afcp_set`

# No set equals a label, so the answer would look like a set that lacks it.
check_not_bare_label <- function(sets, other) {
  if (!inherits(sets, "afcp_set") || inherits(other, "afcp_set") ||
        !is_plain_column(other)) {
    return(invisible())
  }
  labels <- intersect(as.character(unique(other)), attr(sets, "labels"))
  labels <- labels[!startsWith(labels, "{")]
  if (length(labels) > 0) {
    abort_afcp(
      c("Can't compare sets with the label {show_text(labels[1])}.",
        i = "To ask whether they hold it, use {.fn set_contains}.",
        i = "To ask whether they hold it alone, compare with
             {show_text(paste0('{', quote_label(labels[1]), '}'))}."),
      "bare_label"
    )
  }
}
