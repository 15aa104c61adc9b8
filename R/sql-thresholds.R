# Writes the SQL of each row's thresholds, and of whether a score is kept.

# Engines parse and plan a query of this size in seconds.
most_sql_thresholds <- 10000

# For each label, the SQL of a row's threshold in each of the three states: a
# score below, at or above the marginal threshold. Equal states have equal SQL.
sql_thresholds <- function(query, fit, rule) {
  by_label <- vapply(fit$attributes, reads_label, NA)
  # Most labels and states share their thresholds, so each is written once.
  choice <- remembering(function(place, label) {
    attribute_choice(query, fit$attributes[[place]], label)
  })
  threshold <- remembering(function(lookups, marginal, label) {
    sql_threshold(query, lookups, marginal, function(place) {
      choice(place, if (by_label[place]) label)
    })
  })
  lapply(seq_along(rule$marginal), function(label) {
    lookups <- Filter(function(lookup) label %in% lookup$labels, rule$lookups)
    vapply(1:3, function(state) {
      threshold(lapply(lookups, in_state, state), rule$marginal[[label]],
                if (any(by_label)) fit$labels[label])
    }, "")
  })
}

remembering <- function(fun) {
  results <- new.env(parent = emptyenv())
  function(...) {
    key <- rlang::hash(list(...))
    rlang::env_cache(results, key, fun(...))
  }
}

in_state <- function(lookup, state) {
  list(attributes = lookup$attributes, keys = lookup$keys,
       values = lookup$thresholds[, state], otherwise = lookup$otherwise[state])
}

# The largest value among the `lookups`, or the `marginal` one if that is -Inf.
sql_threshold <- function(query, lookups, marginal, choice) {
  dialect <- query$dialect
  literal <- function(value) sql_number(value, dialect)
  or_marginal <- function(x) literal(replace(x, x == -Inf, marginal))
  least <- least_value(lookups)
  cases <- sql_lookups(query, undecided_lookups(lookups, least), choice,
                       or_marginal, least)
  if (length(cases) == 0) {
    return(or_marginal(least))
  }
  sql <- sql_extreme(dialect$greatest, cases)
  sql <- define_column(query, "threshold", sql_extreme(dialect$greatest, sql))
  if (length(cases) == 1 || least > -Inf) {
    return(sql)
  }
  sql <- sql_case(paste(sql, ">", literal(-Inf)), sql, literal(marginal))
  define_column(query, "threshold", sql)
}

# For each candidate, the condition that it is kept.
sql_kept <- function(query, fit, scores) {
  rule <- threshold_lookups(fit, most_sql_thresholds)
  thresholds <- sql_thresholds(query, fit, rule)
  marginal <- sql_number(rule$marginal, query$dialect)
  in_states <- function(label) {
    paste(scores[label], c("<", "=", ">"), marginal[label])
  }
  # With `by_label`, a label shares with no other.
  if (rule$shared && !fit$by_label && length(unique(thresholds[[1]])) > 1) {
    is_present <- vapply(seq_along(scores), in_states, character(3))
    limits <- vapply(unique(thresholds[[1]]), function(threshold) {
      when <- is_present[thresholds[[1]] == threshold, ]
      sql_case(paste(when, collapse = " OR "), threshold,
               sql_number(-Inf, query$dialect))
    }, "")
    limit <- sql_extreme(query$dialect$greatest, limits)
    return(paste(scores, "<=", define_column(query, "threshold", limit)))
  }
  vapply(seq_along(scores), function(label) {
    limits <- thresholds[[label]]
    differs <- limits != limits[3]
    paste(scores[label], "<=",
          sql_case(in_states(label)[differs], limits[differs], limits[3]))
  }, "")
}
