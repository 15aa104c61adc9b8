# Warns of unseen values, of values that look alike, and of tiny groups.

# A candidate label, or a prediction, that calibration lacked is no mistake in
# the data. So of an attribute that reads them, only the other variables count.
warn_if_unseen <- function(known, grown, fit) {
  if (identical(known, grown)) {
    return(invisible())
  }
  plain_parts <- function(attributes) {
    reads_virtuals <- lengths(lapply(attributes, virtuals_of)) > 0
    variables <- Filter(function(variable) {
      !any(variable_columns(variable) %in% virtual_columns)
    }, attribute_variables(attributes[reads_virtuals]))
    c(attributes[!reads_virtuals],
      lapply(variables, function(variable) new_attribute(list(variable))))
  }
  n_known <- vapply(plain_parts(known), count_groups, 0L)
  grown <- plain_parts(grown)
  has_unseen <- vapply(grown, count_groups, 0L) > n_known
  if (any(has_unseen)) {
    places <- utils::head(which(has_unseen), 10)
    lines <- unique(unlist(
      Map(describe_unseen, grown[places], n_known[places])
    ))
    warn_afcp(
      c("{.arg new_data} has values that calibration never saw.",
        as_bullets("lines", lines),
        x = if (sum(has_unseen) > 10) "And in {sum(has_unseen) - 10} more.",
        i = method_of(fit)$unseen),
      "unseen_value"
    )
  }
}

describe_unseen <- function(attribute, n_known) {
  groups <- group_names(attribute)
  known <- groups[seq_len(n_known)]
  unseen <- groups[-seq_len(n_known)]
  twin <- known[match(twin_key(unseen), twin_key(known), incomparables = NA)]
  shown <- quote_text(unseen)
  has_twin <- !is.na(twin)
  shown[has_twin] <- paste0(shown[has_twin], " (did you mean ",
                            quote_text(twin[has_twin]), "?)")
  paste0("In ", attribute$name, ": ", show_list(shown[order(!has_twin)]), ".")
}

warn_if_near_twins <- function(attributes) {
  variables <- unique(attribute_variables(attributes))
  lines <- unique(unlist(lapply(variables, describe_twins)))
  if (length(lines) > 0) {
    warn_afcp(
      c("{.arg data} has values that differ only in case or spaces, in a final
         full stop, or in how their letters are encoded.",
        as_bullets("lines", lines),
        i = "They count as separate groups. If they are one, clean them with
             {.fn trimws}, {.fn tolower} or {.fn utf8::utf8_normalize}."),
      "near_twins"
    )
  }
}

describe_twins <- function(variable) {
  keys <- twin_key(variable$levels)
  is_twin <- keys %in% keys[duplicated(keys)]
  if (any(is_twin)) {
    twins <- variable$levels[is_twin][order(match(keys[is_twin], keys))]
    paste0("In ", variable$name, ": ", show_text(twins, 6), ".")
  }
}

# Such groups are too small to show a gap, or to have a finite threshold.
warn_if_tiny_groups <- function(attributes, data) {
  has_many <- function(variable) {
    length(variable$levels) >= max(24, nrow(data) / 100) &&
      all(variable_columns(variable) %in% names(data))
  }
  for (variable in Filter(has_many, unique(attribute_variables(attributes)))) {
    n_values <- length(variable$levels)
    remedy <- if (needs_bands(read_variable(variable, data, "data"))) {
      "Put it into bands, with {.code ~ bands({variable$name})}."
    } else if (is_like_id(n_values, nrow(data))) {
      "It looks like an id or free text. Leave it out, or merge its values."
    }
    if (!is.null(remedy)) {
      warn_afcp(
        c("The attribute {show_text(variable$name)} splits
           {show_count(nrow(data))} rows into {show_count(n_values)} tiny
           groups.", i = remedy),
        "tiny_groups"
      )
    }
  }
}

# Templates that refer to the lines, which as user text must not be templates.
as_bullets <- function(variable, lines) {
  stats::setNames(sprintf("{%s[%d]}", variable, seq_along(lines)),
                  rep("x", length(lines)))
}
