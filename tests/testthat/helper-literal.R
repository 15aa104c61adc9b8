# The method as it is defined, with no shortcut: add the new row, leave each
# row out, test, select. It shares no code with the package. `groups` is a
# character matrix of rows by attributes.
literal_limit <- function(alpha, n) {
  floor(alpha * n * (1 + 1e-12))
}

literal_cell <- function(scores, score, alpha) {
  count <- 1 + sum(scores >= score)
  c(p_value = count / (length(scores) + 1),
    keep = count > literal_limit(alpha, length(scores) + 1))
}

literal_missed <- function(scores, alpha) {
  vapply(seq_along(scores), function(i) {
    !literal_cell(scores[-i], scores[i], alpha)[["keep"]]
  }, NA)
}

literal_t_test <- function(missed, alpha, test_level) {
  if (test_level == 1) {
    return(TRUE)
  }
  if (length(missed) == 1 || !any(missed)) {
    return(FALSE)
  }
  all(missed) ||
    t.test(missed, mu = alpha, alternative = "greater")$p.value < test_level
}

literal_worst_groups <- function(missed, groups, options) {
  by_group <- lapply(seq_len(ncol(groups)), function(a) {
    split(missed, groups[, a])
  })
  attribute <- rep(seq_along(by_group), lengths(by_group))
  by_group <- do.call(c, by_group)
  # Division rounds correctly, so equal fractions of small counts stay equal.
  rate <- vapply(by_group, sum, 0) / lengths(by_group)
  queue <- order(-rate, -lengths(by_group), attribute)

  selected <- integer()
  while (length(queue) > 0 && length(selected) < options$max_attributes) {
    worst <- queue[1]
    if (!literal_t_test(by_group[[worst]], options$alpha, options$test_level)) {
      break
    }
    selected <- c(selected, attribute[worst])
    queue <- queue[attribute[queue] != attribute[worst]]
  }
  sort(selected)
}

literal_is_flagged <- function(n_missed, n, n_groups, options) {
  tail <- sum(dbinom(n_missed:n, n, options$alpha))
  options$test_level == 1 || n_groups * tail < options$test_level
}

# For the last row.
literal_flagged_groups <- function(missed, groups, options) {
  which(apply(groups, 2, function(values) {
    own <- values == values[length(values)]
    literal_is_flagged(sum(missed[own]), sum(own), length(unique(values)),
                       options)
  }), useNames = FALSE)
}

# A(y), where the last row is the new one with its candidate.
literal_selection <- function(scores, groups, options) {
  missed <- literal_missed(scores, options$alpha)
  switch(options$method,
    marginal = integer(),
    afcp = literal_worst_groups(missed, groups, options),
    afcp_groups = literal_flagged_groups(missed, groups, options),
    seq_len(ncol(groups))
  )
}

subsets_of <- function(items) {
  Reduce(function(sets, item) c(sets, lapply(sets, c, item)), items,
         list(integer()))
}

literal_cells <- function(own, others, options) {
  if (options$method == "partial_equalized") {
    as.list(own)
  } else if (options$method == "afcp_groups") {
    c(list(integer()), as.list(own))
  } else if (options$method != "afcp" || options$tight) {
    list(own)
  } else {
    shared <- if (options$by_label) list(own) else others
    unique(do.call(c, lapply(shared, subsets_of)))
  }
}

agrees_on <- function(groups, row, attributes) {
  colSums(t(groups[, attributes, drop = FALSE]) != row[attributes]) == 0
}

# One new `row`, whose candidates have the `candidate_scores`.
literal_row <- function(problem, row, candidate_scores, options) {
  candidates <- seq_along(candidate_scores)
  peers <- lapply(candidates, function(y) {
    !options$by_label | problem$labels == y
  })
  selections <- lapply(candidates, function(y) {
    literal_selection(
      c(problem$scores[peers[[y]]], candidate_scores[y]),
      rbind(problem$groups[peers[[y]], , drop = FALSE], row), options
    )
  })
  verdicts <- vapply(candidates, function(y) {
    cells <- literal_cells(selections[[y]], unique(selections), options)
    by_cell <- vapply(cells, function(cell) {
      in_cell <- peers[[y]] & agrees_on(problem$groups, row, cell)
      literal_cell(problem$scores[in_cell], candidate_scores[y], options$alpha)
    }, double(2))
    apply(by_cell, 1, max)
  }, double(2))
  name <- function(attributes) {
    names <- colnames(problem$groups)[sort(attributes)]
    if (length(names) == 0) "none" else paste(names, collapse = " + ")
  }
  list(p_value = verdicts[1, ], keep = verdicts[2, ] == 1,
       protected = name(Reduce(intersect, selections)),
       protected_any = name(Reduce(union, selections)))
}

literal_sets <- function(problem, options) {
  rows <- lapply(seq_len(nrow(problem$new_groups)), function(i) {
    literal_row(problem, problem$new_groups[i, ], problem$new_scores[i, ],
                options)
  })
  stack <- function(part) unname(do.call(rbind, lapply(rows, `[[`, part)))
  c(list(p_value = stack("p_value"), keep = stack("keep"),
         protected = drop(stack("protected"))),
    if (options$by_label) list(protected_any = drop(stack("protected_any"))))
}

# For whole scores and bounds, nothing changes between two whole numbers. So
# halves stand for all real candidates, and the closure rounds them outward.
literal_interval <- function(problem, row, lower, upper, options) {
  reach <- max(abs(problem$scores)) + 1
  grid <- seq(-reach, reach, by = 0.5)
  result <- literal_row(problem, row, grid, options)

  y <- seq(min(lower, upper) - 2 * reach, max(lower, upper) + 2 * reach, 0.5)
  score <- pmin(pmax(lower - y, y - upper, -reach), reach)
  kept <- y[result$keep[match(score, grid)]]
  ends <- if (length(kept) == 0) {
    c(NA_real_, NA_real_)
  } else if (kept[1] == y[1]) {
    c(-Inf, Inf)
  } else {
    c(floor(min(kept)), ceiling(max(kept)))
  }
  list(lower = ends[1], upper = ends[2], protected = result$protected)
}
