# Text that is equal but for case and spaces has the same key.
twin_key <- function(text) {
  tolower(gsub("[[:space:]\u00a0]", "", text))
}

warn_unseen <- function(attributes, n_known) {
  lines <- unlist(Map(describe_unseen, attributes, n_known))
  warn_afcp(
    c("{.arg new_data} has values that calibration never saw.",
      as_bullets("lines", lines),
      i = "Each such row is a group of one. Where that group is protected, its
           threshold is infinite."),
    "unseen_value"
  )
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
  variables <- unlist(lapply(attributes, `[[`, "variables"), recursive = FALSE)
  lines <- unique(unlist(lapply(variables, describe_twins)))
  if (length(lines) > 0) {
    warn_afcp(
      c("{.arg data} has values that differ only in case or spaces.",
        as_bullets("lines", lines),
        i = "They count as separate groups. If they are one, clean them with
             {.fn trimws} or {.fn tolower}."),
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

# Templates that refer to the lines, which as user text must not be templates.
as_bullets <- function(variable, lines) {
  stats::setNames(sprintf("{%s[%d]}", variable, seq_along(lines)),
                  rep("x", length(lines)))
}
