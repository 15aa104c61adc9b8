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
