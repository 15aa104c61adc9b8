# Writes the SQL that finds which group of an attribute a row is in.

# A choice tells which group a row is in: the `group` of the first condition in
# `when` that holds, or `otherwise`. Groups are places in group_names(), and one
# more than the last stands for a value that calibration never saw.
new_choice <- function(when, group, otherwise, overlap = "none") {
  list(when = when, group = group, otherwise = otherwise, overlap = overlap)
}

# `label` is the candidate, for an attribute that reads .label.
attribute_choice <- function(query, attribute, label = NULL) {
  choices <- lapply(attribute$variables, function(variable) {
    if (!is.null(label) && identical(variable_columns(variable), ".label")) {
      return(new_choice(character(), integer(), label_level(variable, label)))
    }
    query$computed$.label <- function() {
      new_term(query$dialect$string(label), "text")
    }
    term <- sql_variable(query, variable, virtuals_of(attribute))
    choice <- level_choice(term, variable, query$dialect)
    check_later(query, variable, virtuals_of(attribute), term,
                sql_choose(choice))
    choice
  })
  if (length(choices) == 1) {
    return(choices[[1]])
  }
  groups <- seq_len(count_groups(attribute))
  lookup <- list(attributes = seq_along(choices), keys = attribute$combinations,
                 values = groups, otherwise = length(groups) + 1L)
  sql <- sql_lookups(query, list(lookup), function(place) choices[[place]],
                     function(value) sprintf("%.0f", value))
  column <- define_column(query, "group", sql)
  new_choice(paste(column, "=", groups), groups, length(groups) + 1L)
}

label_level <- function(variable, label) {
  rows <- vctrs::new_data_frame(list(.label = label))
  # The fit has warned already of whatever is odd in its labels.
  coded <- suppressWarnings(code_variable(variable, rows, "new_data"),
                            classes = "afcp_warning")
  min(row_codes(coded), length(variable$levels) + 1L)
}

# The place of a `term`'s value among the levels of its `variable`.
level_choice <- function(term, variable, dialect) {
  unseen <- length(variable$levels) + 1L
  missing <- match(NA, variable$levels, nomatch = unseen)
  if (!is.null(term$cases)) {
    places <- match(term$cases$text, variable$levels, nomatch = unseen)
    return(new_choice(term$cases$when, places, missing, term$cases$overlap))
  }
  spellings <- level_spellings(variable, term$kind)
  new_choice(
    c(sql_has_text(term, spellings$text, dialect), paste(term$sql, "IS NULL")),
    c(spellings$place, missing), unseen
  )
}

# The CASE that makes a `choice`, with `branch(group)` as each group's SQL. The
# conditions' `overlap` is "none", "nested" if each holds the last, or "any".
sql_choose <- function(choice, branch = as.character) {
  groups <- unique(c(choice$otherwise, choice$group))
  branches <- vapply(groups, branch, "")
  then <- branches[match(choice$group, groups)]
  when <- choice$when
  is_needed <- then != branches[1]
  if (choice$overlap != "none") {
    is_needed <- rev(cumsum(rev(is_needed)) > 0)
  }
  if (choice$overlap == "nested") {
    is_needed <- is_needed & then != c(then[-1], "")
  }
  when <- when[is_needed]
  then <- then[is_needed]
  if (choice$overlap == "none") {
    # SQLite can't parse a very long run of ORs.
    run <- paste(match(then, then), seq_along(then) %/% 100)
    when <- vapply(split(when, factor(run, unique(run))), paste, "",
                   collapse = " OR ")
    then <- then[!duplicated(run)]
  }
  sql_case(when, then, branches[1])
}

# Each text that stands for a level, and that a column of this `kind` can hold.
level_spellings <- function(variable, kind) {
  text <- c(variable$levels, variable$aliases)
  place <- c(seq_along(variable$levels), variable$alias_codes)
  if (kind == "text") {
    # factor() writes 100000 as "1e+05", which is read as the same level.
    written <- scientific_text(text)
    is_same <- which(!is.na(written))
    text <- c(text, written[is_same])
    place <- c(place, place[is_same])
  }
  can_occur <- spells_value(text, kind)
  # R's drivers read an infinite date as one in a year of five or more digits.
  is_infinite <- kind == "date" & grepl("^-?[0-9]{5,}-", text)
  lost <- text[if (any(can_occur)) is_infinite else !is.na(text)]
  if (is.null(variable$expr) && length(lost) > 0) {
    abort_column_kind(variable$name, kind,
                      paste("able to hold", show_text(lost, 3)))
  }
  spellings <- vctrs::vec_unique(
    vctrs::data_frame(text = text[can_occur], place = place[can_occur])
  )
  in_doubt <- spellings$text[duplicated(spellings$text)]
  if (length(in_doubt) > 0) {
    abort_afcp(
      c("In {show_text(variable$name)}, can't tell whether to match
         {show_text(in_doubt)} as a value label or as a code.",
        i = "Calibrate with the column as the database holds it."),
      "column_type"
    )
  }
  spellings
}

# Whether value_text() gives this `text` for any value of the `kind`.
spells_value <- function(text, kind) {
  number <- suppressWarnings(as.numeric(text))
  is_number <- !is.na(number) & number_text(number) == text
  !is.na(text) & switch(kind,
    text = TRUE,
    logical = text %in% c("TRUE", "FALSE"),
    date = grepl("^[0-9]{4}-[0-9]{2}-[0-9]{2}$", text),
    integer = grepl("^(0|-?[1-9][0-9]{0,18})$", text),
    numeric = is_number
  )
}

# For each `text`, the condition that value_text() gives it for the `term`.
sql_has_text <- function(term, text, dialect) {
  if (term$kind != "numeric") {
    value <- if (term$kind == "integer") {
      text
    } else {
      sql_literal(text, term$kind, dialect)
    }
    return(sprintf("%s = %s", term$sql, value))
  }
  # A number's text has 15 digits, so 0.1 + 0.2 is in the group 0.3.
  number <- as.numeric(text)
  ends <- lapply(c(-2e-14, 2e-14), function(step) {
    last_inside(number, number * (1 + step * sign(number)),
                function(x) number_text(x) == text, halvings = 12)
  })
  sql_between(term$sql, ends[[1]], ends[[2]], dialect)
}

# The last double on the way from `inside` to `outside` that passes a `test`.
last_inside <- function(inside, outside, test, halvings = 80) {
  for (halving in seq_len(halvings)) {
    middle <- inside / 2 + outside / 2
    passes <- test(middle)
    inside[passes] <- middle[passes]
    outside[!passes] <- middle[!passes]
  }
  inside
}

sql_between <- function(sql, lower, upper, dialect) {
  sprintf("%s BETWEEN %s AND %s", sql, sql_number(lower, dialect),
          sql_number(upper, dialect))
}
