# Measures how much a group's miss rate would vary from sample to sample, where
# rows have weights, come in clusters, or belong to a survey design.

# For each group: the `variance` of its miss rate; that estimate's `freedom`;
# the `n_rows` that survey's interval counts; the `n_units` that were sampled
# apart from each other; and the total of its squared weights, `weight2`. The
# variance `is_rough` if it comes from clusters or replicates, not from rows.
spread_of_misses <- function(cells, codes, groups) {
  n_groups <- length(groups$weight)
  total <- function(x, by = codes) cpp_sum_by_group(x, by, n_groups)
  error <- cells$missed - share_of(groups$missed_weight, groups$weight)[codes]
  if (is.null(cells$cluster)) {
    n_all <- sum(cells$n)
    n_units <- total(cells$n * (cells$weight > 0))
    squares <- total(cells$weight2 * error^2)
  } else {
    n_all <- max(cells$cluster, 0)
    parts <- cpp_number_cells(list(codes, cells$cluster), length(codes))
    in_parts <- \(x) cpp_sum_by_group(x, parts$cell, length(parts$first))
    group <- codes[parts$first]
    n_units <- total(as.double(in_parts(cells$weight) > 0), group)
    squares <- total(in_parts(cells$weight * error)^2, group)
  }
  spread <- list(variance = n_all / (n_all - 1) * squares / groups$weight^2,
                 freedom = n_units - 1, n_rows = groups$trials,
                 n_units = n_units, weight2 = total(cells$weight2),
                 is_rough = !is.null(cells$cluster) ||
                   inherits(cells$sampling$design, "svyrep.design"))
  if (is.null(cells$sampling$design)) {
    return(spread)
  }
  varies <- which(groups$missed_weight > 0 &
                    groups$missed_weight < groups$weight)
  by_design <- spread_by_design(cells, codes, varies)
  for (name in rownames(by_design)) {
    spread[[name]][varies] <- by_design[name, ]
  }
  spread
}

# Only the survey package knows a design's strata, stages and replicates.
spread_by_design <- function(cells, codes, wanted) {
  cell <- cells$rows$cell
  design <- cells$sampling$design
  # A design of two phases keeps its rows deeper down.
  place <- c(if (!is.null(design[["phase1"]])) c("phase1", "sample"),
             "variables", ".missed")
  design[[place]] <- as.double(cells$missed[cell])
  with_context(
    vapply(wanted, function(group) {
      rows <- design[codes[cell] %in% group, ]
      c(stats::vcov(survey::svymean(~.missed, rows)), survey::degf(rows),
        nrow(rows))
    }, c(variance = 0, freedom = 0, n_rows = 0)),
    c("The survey package can't give this design's variances.",
      i = "For a stratum with a single cluster, set
           {.code options(survey.lonely.psu = \"adjust\")}."),
    "design"
  )
}
