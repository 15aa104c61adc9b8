# Lets a column of sets be combined, compared and printed in a tibble.

#' @importFrom vctrs vec_ptype_abbr vec_ptype2 vec_cast vec_proxy_equal
#' @export
vec_ptype_abbr.afcp_set <- function(x, ...) {
  "set"
}

#' @export
vec_ptype2.afcp_set.afcp_set <- function(x, y, ...) {
  new_pred_set(character(), union(attr(x, "labels"), attr(y, "labels")),
               is_ranked(x) || is_ranked(y))
}

#' @export
vec_cast.afcp_set.afcp_set <- function(x, to, ...) {
  labels <- attr(to, "labels")
  text <- as.character(x)
  if (!identical(attr(x, "labels"), labels)) {
    held <- unlist(read_sets(cpp_sets_list, distinct_sets(x)))
    unknown <- setdiff(held, c(labels, NA))
    if (length(unknown) > 0) {
      abort_afcp(
        c("Can't put {show_text(unknown)} into sets of {show_text(labels)}.",
          i = "Combine the sets with {.fn c} instead."),
        "unknown_label"
      )
    }
    if (!is_ranked(x)) {
      text <- in_label_order(text, labels)
    }
  }
  vctrs::vec_set_names(new_pred_set(text, labels, is_ranked(to)), names(x))
}

# Not only for ranked sets: a table's writer may join the text of both kinds.
#' @export
vec_proxy_equal.afcp_set <- function(x, ...) {
  in_label_order(x, as.character(attr(x, "labels")))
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
  equal_sets(e1, e2)
}

#' @export
`!=.afcp_set` <- function(e1, e2) {
  rlang::local_error_call(sys.call())
  !equal_sets(e1, e2)
}

# Either side may be text.
equal_sets <- function(e1, e2) {
  check_not_bare_label(e1, e2)
  check_not_bare_label(e2, e1)
  common <- vctrs::vec_cast_common(e1, e2)
  labels <- union(attr(e1, "labels", exact = TRUE),
                  attr(e2, "labels", exact = TRUE))
  vctrs::vec_equal(in_label_order(common[[1]], labels),
                   in_label_order(common[[2]], labels))
}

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

# pillar offers a column all the room that the later ones can do without, even
# if that cuts their names short. So wide sets ask for this much more than they
# need, and leave it unused.
room_for_names <- 15

#' @exportS3Method pillar::pillar_shaft
pillar_shaft.afcp_set <- function(x, ...) {
  width <- max(nchar(printable(as.character(x)), "width"), 2, na.rm = TRUE)
  pillar::new_pillar_shaft(
    list(sets = x), width = width + if (width > 30) room_for_names else 0,
    min_width = min(width, 24), class = "afcp_set_shaft"
  )
}

#' @export
format.afcp_set_shaft <- function(x, width, ...) {
  text <- shorten_sets(x$sets, max(min(width, 30), width - room_for_names))
  text[is.na(text)] <- pillar::style_na("NA")
  pillar::new_ornament(text, align = "left")
}
