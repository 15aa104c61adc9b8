#' Work with prediction sets
#'
#' The `.pred_set` column of [predict()][predict.afcp_fit()] is a vector of
#' class `afcp_set`. It prints as `{Flu, Asthma}`, and can be subset, combined,
#' grouped by and written to a CSV file like any other column. A label that
#' holds a comma, a brace or a backtick is shown in backticks.
#'
#' To base R each set is one string, so `%in%` and [lengths()] do not look
#' inside it. Use `set_contains()` and the `.set_size` column. `==` and `!=`
#' compare whole sets, as in `sets == "{Flu}"`, and refuse a bare label.
#'
#' @param sets,x A vector of class `afcp_set`.
#' @param labels A character, factor, numeric or logical vector: one label for
#'   each set, or one for all. Labels match by their text. One that the fit does
#'   not know is in no set, with a warning.
#' @param ... Must be empty in `set_contains()`. The methods do not use it.
#'
#' @return `set_contains()` gives a logical vector, which is `NA` where the set
#'   or the label is. `as.list()` gives a list of character vectors,
#'   `as.matrix()` a logical matrix of sets by labels, and `as.character()` the
#'   sets as they print.
#' @examples
#' set.seed(1)
#' flowers <- iris[sample(150), ]
#' model <- glm(Species == "virginica" ~ Sepal.Width, binomial, flowers[1:50, ])
#' fit <- marginal(model, flowers[51:145, ])
#' sets <- predict(fit, flowers[146:150, ])$.pred_set
#'
#' sets
#' set_contains(sets, flowers$Species[146:150] == "virginica")
#' as.matrix(sets)
#' @export
set_contains <- function(sets, labels, ...) {
  check_no_dots(...)
  check_pred_set(sets, "sets")
  check_supplied(labels)
  if (!is_plain_column(labels)) {
    abort_argument(labels, "labels",
                   "a factor, or a character, logical or numeric vector")
  }
  n <- if (length(sets) == 1) length(labels) else length(sets)
  if (!length(labels) %in% c(1, n)) {
    abort_afcp(
      "{.arg labels} must have length 1 or {n}, as {.arg sets} has, not
       {length(labels)}.",
      "row_count"
    )
  }
  known <- attr(sets, "labels")
  values <- outcome_values(labels, known, "`labels`")
  unknown <- setdiff(values$text, c(known, NA))
  if (length(unknown) > 0) {
    warn_afcp(
      c("No set can hold {show_text(unknown)}.",
        i = "The labels are {show_text(known, 10)}."),
      "unknown_label"
    )
  }
  members <- set_members(sets)
  never <- ifelse(is.na(members$matrix[, 1]), NA, FALSE)
  column <- match(values$text, known, nomatch = length(known) + 1L)
  column[is.na(values$text)] <- NA
  cbind(members$matrix, never)[cbind(
    rep_len(members$places, n), rep_len(column[as.integer(values$places)], n)
  )]
}

# A set is stored as the text that it prints. R keeps one copy of each distinct
# string, and writers such as write.csv() quote only columns of text.
new_pred_set <- function(text, labels) {
  attributes(text) <- list(labels = labels,
                           class = c("afcp_set", "vctrs_vctr", "character"))
  text
}

check_pred_set <- function(x, arg) {
  check_supplied(x, arg)
  labels <- attr(x, "labels", exact = TRUE)
  if (!inherits(x, "afcp_set") || !is.character(x) || !is.character(labels) ||
        length(labels) == 0) {
    abort_argument(x, arg, "the `.pred_set` column of predict()")
  }
}

# The membership `matrix` of the distinct sets, and each set's row in it.
set_members <- function(sets) {
  labels <- attr(sets, "labels")
  distinct <- cpp_index_values(sets)
  text <- .subset(sets, distinct$first)
  inside <- substr(text, 2, nchar(text) - 1)
  inside[is.na(text)] <- ""
  shown <- quote_label(labels)
  items <- if (identical(shown, labels)) {
    strsplit(inside, ", ", fixed = TRUE)
  } else {
    item <- "(?s)`(?:[^`\\\\]|\\\\.)*`|[^, ][^,]*"
    regmatches(inside, gregexpr(item, inside, perl = TRUE))
  }
  members <- matrix(FALSE, length(text), length(labels),
                    dimnames = list(NULL, labels))
  columns <- match(unlist(items), shown)
  if (anyNA(columns)) {
    abort_afcp(
      c("The sets hold {show_text(unique(unlist(items)[is.na(columns)]))}, but
         their labels are {show_text(labels, 10)}.",
        i = "Combine the sets of different fits with {.fn c} or
             {.fn vctrs::vec_rbind}, which keep all their labels."),
      "unknown_label"
    )
  }
  members[cbind(rep(seq_along(items), lengths(items)), columns)] <- TRUE
  members[is.na(text), ] <- NA
  list(matrix = members, places = as.integer(distinct$places))
}

#' @rdname set_contains
#' @export
as.matrix.afcp_set <- function(x, ...) {
  check_pred_set(x, "x")
  members <- set_members(x)
  members$matrix[members$places, , drop = FALSE]
}

#' @rdname set_contains
#' @export
as.list.afcp_set <- function(x, ...) {
  check_pred_set(x, "x")
  members <- set_members(x)
  distinct <- lapply(seq_len(nrow(members$matrix)), function(i) {
    kept <- members$matrix[i, ]
    if (anyNA(kept)) NA_character_ else attr(x, "labels")[kept]
  })
  distinct[members$places]
}

#' @rdname set_contains
#' @export
as.character.afcp_set <- function(x, ...) {
  as.vector(unclass(x))
}

#' @export
format.afcp_set <- function(x, ...) {
  as.character(x)
}

#' @export
summary.afcp_set <- function(object, ...) {
  summary(factor(as.character(object)), ...)
}
