# Writes tables of thresholds as CASE expressions, which are quick in every
# engine and, unlike joins, keep the rows in order.

# Here a lookup has one of `values` for each row of `keys`, which hold groups of
# its `attributes`, and `otherwise` for any other row. `choice(place)` gives an
# attribute's choice, and `leaf(value)` a value's SQL.

# A few lookups are quickest to run as trees. Many are far quicker to write, and
# no slower to run, as one list.
most_tree_lookups <- 20

# Some CASEs whose largest value is the largest among the `lookups`, or `least`.
# If there is just one CASE, `only_leaf` writes its values.
sql_lookups <- function(query, lookups, choice, leaf, least = -Inf,
                        only_leaf = leaf) {
  only_raises <- vapply(lookups, function(x) x$otherwise <= least, NA)
  is_listed <- only_raises & sum(only_raises) > most_tree_lookups
  sets <- c(lookups_by_tree(lookups[!is_listed], choice),
            if (any(is_listed)) list(lookups[is_listed]))
  leaf <- if (length(sets) == 1) only_leaf else leaf
  vapply(sets, function(set) {
    is_deep <- length(set[[1]]$attributes) > most_sql_depth
    if (is_deep || (any(is_listed) && identical(set, lookups[is_listed]))) {
      sql_list(query, set, choice, leaf, least)
    } else {
      sql_tree(set, choice, leaf, least)
    }
  }, "")
}

# One flat CASE, with the entries from the largest value down. The `lookups` are
# just one, or all have an `otherwise` that is at most `least`.
sql_list <- function(query, lookups, choice, leaf, least) {
  groups <- character()
  for (place in unique(unlist(lapply(lookups, `[[`, "attributes")))) {
    groups[place] <- define_column(query, "group", sql_choose(choice(place)))
  }
  when <- unlist(lapply(lookups, function(lookup) {
    tests <- lapply(seq_along(lookup$attributes), function(i) {
      sprintf("%s = %d", groups[lookup$attributes[i]], lookup$keys[, i])
    })
    do.call(paste, c(tests, sep = " AND "))
  }))
  values <- pmax(unlist(lapply(lookups, `[[`, "values")), least)
  first <- order(values, decreasing = TRUE)
  sql_case(when[first], leaf(values[first]),
           leaf(max(least, lookups[[1]]$otherwise)))
}

# Nested CASEs, with a level for each attribute.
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

lookups_by_tree <- function(lookups, choice) {
  trees <- list()
  for (lookup in lookups) {
    has_room <- vapply(trees, function(tree) {
      places <- union(unlist(lapply(tree, `[[`, "attributes")),
                      lookup$attributes)
      n_branches <- vapply(places, function(i) length(choice(i)$when) + 1, 0)
      prod(n_branches) <= most_leaves
    }, NA)
    place <- match(TRUE, c(has_room, TRUE))
    trees[[place]] <- c(trees[place][[1]], list(lookup))
  }
  trees
}
