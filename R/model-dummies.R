# Matches the dummy columns of a model's matrix to the data's categories.

# The column that a dummy was made from, or NA. Where several names begin it,
# one that has the level wins, and then the longest.
dummy_owner <- function(dummy, data, prefixes, spell) {
  candidates <- prefixes[startsWith(dummy, names(prefixes))]
  if (length(candidates) < 2) {
    return(unname(candidates[1]))
  }
  has_level <- vapply(candidates, function(name) {
    any(!is.na(match_dummies(name, column_levels(data, name), dummy, spell)))
  }, logical(1))
  candidates[[order(!has_level, -nchar(candidates))[1]]]
}

column_levels <- function(data, name) {
  levels <- levels(data[[name]]) %||% unique(data[[name]])
  setdiff(value_text(levels, paste("Column", show_text(name))), NA)
}

# For each of a column's `levels`, the place of its dummy, or NA.
match_dummies <- function(name, levels, dummies, spell) {
  places <- rep(NA_integer_, length(levels))
  for (prefix in name_spellings(name)) {
    found <- match(spell(paste0(prefix, levels, recycle0 = TRUE)), dummies)
    places[!is.na(found)] <- found[!is.na(found)]
  }
  places
}

# A dummy that matches no level is all zeros, which is right only if it stands
# for a level that these rows lack. This refuses those that look otherwise.
check_dummies <- function(data, name, dummies, spell) {
  levels <- column_levels(data, name)
  places <- match_dummies(name, levels, dummies, spell)
  unmatched <- setdiff(dummies, dummies[places])
  suffixes <- substring(unmatched, nchar(name) + 1)

  is_contrast <- !is.na(match_dummies(name, c(".L", ".Q", ".C", "^4"),
                                      unmatched, spell))
  if (any(is_contrast) || anyDuplicated(places, NA) > 0 ||
        (identical(spell, make.names) && ends_in_column(suffixes, data))) {
    abort_unrecorded_levels(name)
  }

  is_other_column <- startsWith(suffixes, "_") |
    (length(levels) > 1 && all(is.na(places)))
  check_predictors(unmatched[is_other_column], NULL)
}

# Repair turns an interaction's colon into a dot, as it does a level's space.
ends_in_column <- function(suffixes, data) {
  any(vapply(names(data), function(name) {
    tail <- paste0(".", make.names(name))
    any(if (is.numeric(data[[name]])) {
      endsWith(suffixes, tail)
    } else {
      grepl(tail, suffixes, fixed = TRUE)
    })
  }, logical(1)))
}

dummy_columns <- function(data, name, dummies, spell) {
  levels <- column_levels(data, name)
  places <- match_dummies(name, levels, dummies, spell)
  text <- row_text(data[[name]], name)
  without_dummy <- intersect(levels[is.na(places)], text)
  if (length(without_dummy) > 1) {
    abort_afcp(
      c("Column {show_text(name)} has several values with no dummy in the
         model: {show_text(without_dummy)}.",
        i = "Only one can be the baseline. Recode the others, or train the
             model on rows that have them."),
      "model_levels"
    )
  }
  bare <- levels[is.na(places)]
  note_reading("baseline", name = name, used = without_dummy,
               baseline = if (length(bare) == 1) bare else without_dummy)
  places[is.na(places)] <- 0L
  place <- places[match(text, levels)]
  stats::setNames(lapply(seq_along(dummies), function(j) as.double(place == j)),
                  dummies)
}

# A matrix model can't tell its baseline from a category that it never saw, as
# neither has a dummy. So a fit keeps the baselines of its calibration rows.
check_baseline <- function(name, used, known) {
  unseen <- if (!is.null(known)) setdiff(used, known)
  if (length(unseen) > 0 && length(known) > 0) {
    abort_afcp(
      c("Column {show_text(name)} has a value with no dummy in the model:
         {show_text(unseen)}.",
        i = "The baseline at calibration was {show_text(known)}.",
        i = "Recode the value, or train the model on rows that have it."),
      "model_levels"
    )
  } else if (length(unseen) > 0) {
    warn_afcp(
      c("{show_text(unseen)} in column {show_text(name)} has no dummy in the
         model, so is taken as its baseline.",
        "!" = "Calibration never saw it. Check that training did."),
      "assumed_baseline"
    )
  }
}
