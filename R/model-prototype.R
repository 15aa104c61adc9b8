# Records the form of the calibration columns, and gives new rows the same form,
# since many models read a factor by its codes.

new_prototype <- function(data) {
  forms <- lapply(data, function(x) {
    # The levels of an id are the data themselves, and of no use to a model.
    if (is.factor(x) && (min(nlevels(x), length(x)) < 20 || anyDuplicated(x))) {
      factor_form(x)
    } else if (inherits(x, "difftime")) {
      list(units = units(x))
    }
  })
  # JSON spells the text "NA" as it does a missing value.
  has_na_text <- function(x) {
    any((if (is.character(x)) unclass(x) else levels(x)) == "NA", na.rm = TRUE)
  }
  list(names = names(data), forms = Filter(Negate(is.null), forms),
       with_na_text = names(Filter(has_na_text, as.list(data))))
}

conform_to_prototype <- function(data, prototype) {
  for (name in names(prototype$forms)) {
    x <- .subset2(data, name)
    form <- prototype$forms[[name]]
    if (!is.null(form$units) && inherits(x, "difftime")) {
      data[[name]] <- `units<-`(x, form$units)
    } else if (all(!is.null(form$levels), !is.null(x),
                   !identical(factor_form(x), form))) {
      # A column that has no text may be one that the model does not read.
      x <- or_null(recode_factor(x, form$levels, name, form$ordered)) %||%
        factor(x, union(form$levels, x), ordered = form$ordered)
      data[[name]] <- structure(x, contrasts = form$contrasts)
    }
  }
  data
}

factor_form <- function(x) {
  list(levels = attr(x, "levels"), ordered = is.ordered(x),
       contrasts = attr(x, "contrasts"))
}

# A level that calibration lacked has no sure place. That matters only if the
# predictions change when it is moved from last to first. If it was `given`
# after calibration's own levels, that is likely its place in training too.
check_unseen_levels <- function(data, given, prototype, ask) {
  predicted <- \(rows) or_null(with_private_seed(ask(rows)$values))
  for (name in names(prototype$forms)) {
    known <- prototype$forms[[name]]$levels
    x <- .subset2(data, name)
    if (length(attr(x, "levels")) <= length(known)) {
      next
    }
    unseen <- levels(x)[-seq_along(known)]
    some <- lapply(split(seq_along(x), x %in% unseen), utils::head, 100)
    last <- first <- data[unlist(some), , drop = FALSE]
    first[[name]] <- recode_factor(last[[name]], c(unseen, known), name,
                                   is.ordered(x))
    if (!isTRUE(all.equal(predicted(last), predicted(first), 1e-6))) {
      is_placed <- identical(levels(.subset2(given, name)), levels(x))
      (if (is_placed) warn_afcp else abort_afcp)(
        c("Column {show_text(name)} has values that calibration never saw:
           {show_text(unseen)}.",
          x = "The model knows a category only by its place among the levels.",
          i = "Recode them, or calibrate on a factor with all the levels that it
               had in training."),
        "model_levels"
      )
    }
  }
}
