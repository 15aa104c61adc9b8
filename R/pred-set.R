# The column of sets that predict() gives, and how to look inside it.

#' Work with prediction sets
#'
#' The `.pred_set` column of [predict()][predict.afcp_fit()] is a vector of
#' class `afcp_set`. It prints as `{Flu, Asthma}`, and can be subset, combined,
#' grouped by and written to a CSV file like any other column. A label that
#' holds a comma, a brace or a backtick is shown in backticks. A tibble shortens
#' a set that is too wide for it, as in `{Flu, +12 more}`.
#'
#' To base R each set is one string, so `%in%` and [lengths()] do not look
#' inside it. Use `set_contains()` and the `.set_size` column. `==` and `!=`
#' compare whole sets, as in `sets == "{Flu}"`, and refuse a bare label.
#'
#' A set lists its labels in the fit's order, or with
#' `predict(likeliest_first = TRUE)` from the likeliest down. `==`, vctrs and
#' dplyr ignore the order. [table()], [unique()] and `%in%` go by the text, and
#' so tell `{Flu, Asthma}` from `{Asthma, Flu}`.
#'
#' @param sets,x A vector of class `afcp_set`.
#' @param labels A character, factor, numeric or logical vector: one label for
#'   each set, or one for all. Labels match by their text. One that the fit does
#'   not know is in no set, with a warning.
#' @param ... Must be empty in `set_contains()`. The methods do not use it.
#'
#' @return `set_contains()` gives a logical vector, which is `NA` where the set
#'   or the label is. `as.list()` gives a list of character vectors, each in
#'   the order that its set has; `as.matrix()` a logical matrix of sets by
#'   labels; and `as.character()` the sets as they print.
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
  codes <- match(values$text, known, nomatch = 0L)
  codes[is.na(values$text)] <- NA
  sets_hold(sets, rep_len(codes[as.integer(values$places)], n))
}

# A set is stored as the text that it prints. R keeps one copy of each distinct
# string, and writers such as write.csv() quote only columns of text. The order
# of labels in `ranked` sets means something, and is kept when they combine.
new_pred_set <- function(text, labels, ranked = FALSE) {
  attributes(text) <- list(labels = labels, ranked = if (ranked) TRUE,
                           class = c("afcp_set", "vctrs_vctr", "character"))
  text
}

is_ranked <- function(sets) {
  isTRUE(attr(sets, "ranked", exact = TRUE))
}

check_pred_set <- function(x, arg) {
  check_supplied(x, arg)
  if (!inherits(x, "afcp_set")) {
    abort_argument(x, arg, "the `.pred_set` column of predict()")
  }
}

#' @rdname set_contains
#' @export
as.matrix.afcp_set <- function(x, ...) {
  distinct <- distinct_sets(x)
  read_sets(cpp_sets_matrix, distinct, distinct$places)
}

#' @rdname set_contains
#' @export
as.list.afcp_set <- function(x, ...) {
  distinct <- distinct_sets(x)
  read_sets(cpp_sets_list, distinct)[distinct$places]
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

# factor() and table() look for each set's text among these, and would lose a
# set that lists the same labels in another order.
#' @export
unique.afcp_set <- function(x, incomparables = FALSE, ...) {
  unname(x[!duplicated(as.character(x), incomparables, ...)])
}
