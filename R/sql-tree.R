# Lookups as a decision tree of CASEs, which is quick in every engine and keeps
# the rows in order. Here a lookup has one of `values` for each row of `keys`,
# which hold groups of its `attributes`, and `otherwise` for any other row.

# The SQL for the largest value among the `lookups`, or `least`. `choice(place)`
# gives an attribute's choice, and `leaf(value)` a value's SQL.
sql_tree <- function(lookups, choice, leaf, least = -Inf) {
  least <- max(least, least_value(lookups))
  lookups <- undecided_lookups(lookups, least)
  if (length(lookups) == 0) {
    return(leaf(least))
  }
  place <- lookups[[1]]$attributes[1]
  keyed <- unlist(lapply(lookups, function(lookup) {
    lookup$keys[, lookup$attributes == place]
  }))
  subtree <- function(group) {
    sql_tree(lapply(lookups, in_group, place, group), choice, leaf, least)
  }
  elsewhere <- subtree(0L)
  sql_choose(choice(place), function(group) {
    if (group %in% keyed) subtree(group) else elsewhere
  })
}

# No row takes less than this.
least_value <- function(lookups) {
  max(-Inf, vapply(lookups, function(lookup) {
    if (length(lookup$attributes) == 0) {
      return(as.double(c(lookup$values, lookup$otherwise)[1]))
    }
    as.double(min(lookup$values, lookup$otherwise))
  }, 0))
}

# Only the entries that make a difference above `least`.
undecided_lookups <- function(lookups, least) {
  lookups <- lapply(lookups, function(lookup) {
    differs <- pmax(lookup$values, least) != max(lookup$otherwise, least)
    with_entries(lookup, differs & length(lookup$attributes) > 0)
  })
  Filter(function(lookup) length(lookup$values) > 0, lookups)
}

with_entries <- function(lookup, rows) {
  lookup$keys <- lookup$keys[rows, , drop = FALSE]
  lookup$values <- lookup$values[rows]
  lookup
}

# What is left of a lookup for the rows in one `group` of an attribute.
in_group <- function(lookup, place, group) {
  is_known <- lookup$attributes == place
  if (any(is_known)) {
    lookup <- with_entries(lookup, lookup$keys[, is_known] == group)
    lookup$keys <- lookup$keys[, !is_known, drop = FALSE]
    lookup$attributes <- lookup$attributes[!is_known]
  }
  lookup
}

# One tree for many attributes would be huge, so lookups are shared among trees
# that have at most about this many leaves, unless a lookup has more by itself.
most_leaves <- 200

# `n_branches(place)` counts an attribute's groups.
lookups_by_tree <- function(lookups, n_branches) {
  trees <- list()
  for (lookup in lookups) {
    has_room <- vapply(trees, function(tree) {
      places <- union(unlist(lapply(tree, `[[`, "attributes")),
                      lookup$attributes)
      prod(vapply(places, n_branches, 0)) <= most_leaves
    }, NA)
    place <- match(TRUE, c(has_room, TRUE))
    trees[[place]] <- c(trees[place][[1]], list(lookup))
  }
  trees
}
