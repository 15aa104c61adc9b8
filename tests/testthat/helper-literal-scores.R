# The label scores by their formulas, a row at a time, in plain R.
literal_order <- function(p, score) {
  if (score$name != "ordinal") {
    return(order(-p))
  }
  taken <- which.max(p)
  while (length(taken) < length(p)) {
    neighbours <- intersect(range(taken) + c(-1, 1), seq_along(p))
    taken <- c(taken, neighbours[which.max(p[neighbours])])
  }
  taken
}

literal_row_scores <- function(p, score, u) {
  by_rank <- literal_order(p, score)
  rank <- order(by_rank)
  # cumsum() would add in extended precision.
  before <- Reduce(`+`, p[by_rank], 0, accumulate = TRUE)[rank]
  aps <- before + (1 - u) * p
  switch(score$name,
    lac = 1 - p,
    raps = aps + score$penalty * pmax(0, rank - score$free),
    saps = ifelse(rank == 1, (1 - u) * max(p),
                  max(p) + score$weight * (rank - 1 - u)),
    aps
  )
}

literal_scores <- function(p, score, u) {
  if (!isTRUE(score$randomize)) {
    u[] <- 0
  }
  do.call(rbind, lapply(seq_len(nrow(p)), function(i) {
    literal_row_scores(p[i, ], score, u[i])
  }))
}

label_scores <- function() {
  list(list(name = "lac"), score_aps(), score_aps(randomize = FALSE),
       score_raps(penalty = 0.125, free = 2), score_saps(weight = 0.25),
       score_ordinal(), score_ordinal(randomize = FALSE))
}

score_argument <- function(score) {
  if (is.object(score)) score else score$name
}

# Rows that are smooth, tied, sparse, or spread over many powers of ten.
random_probabilities <- function(n_rows, n_labels) {
  do.call(rbind, lapply(seq_len(n_rows), function(i) {
    weights <- switch(i %% 5 + 1,
      runif(n_labels),
      sample(3, n_labels, replace = TRUE),
      replace(rbinom(n_labels, 1, 0.2), sample(n_labels, 1), 2),
      exp(rnorm(n_labels, sd = 20)),
      replace(1 + runif(n_labels) * 1e-9, sample(n_labels, 1), 1000)
    )
    weights / sum(weights)
  }))
}

# With these draws (1 - u) * p is exact, so it does not matter whether the
# compiler fuses the multiplication with the addition that follows.
coarse_draws <- function(n) {
  sample(c(0, 0.5, 0.75, 0.875, 1), n, replace = TRUE)
}
