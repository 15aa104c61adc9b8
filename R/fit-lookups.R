# Writes a fit's rule out as look-up tables, for code that applies it elsewhere.

# `marginal` has each label's marginal threshold, against which a candidate's
# score is below, at or above: its state. Each of the `lookups` gives the rows
# of some `labels` a threshold for each state, by the `keys` of some
# `attributes`, or `otherwise`. A candidate takes the largest, or the marginal
# one if that is minus infinity. If `shared`, a row's candidates all take the
# largest among the states that they are in.
threshold_lookups <- function(fit, most = 10000) {
  found <- in_core(cpp_lookups(fit, fit$tables, most))
  labels <- seq_len(max(1, length(fit$labels)))
  lookups <- Map(
    function(lookups, stratum) {
      lapply(lookups, as_lookup, if (fit$by_label) stratum else labels)
    },
    found$by_stratum, seq_along(found$by_stratum)
  )
  lookups <- unlist(lookups, recursive = FALSE)
  n_keys <- sum(vapply(lookups, function(lookup) nrow(lookup$keys), 0))
  if (is.null(found) || n_keys > most) {
    abort_afcp(
      c("This fit's rule has more than {show_count(most)} entries when it is
         written out.",
        i = "Use fewer attributes, or fewer values of them.",
        i = if (is.null(found)) {
          "{.fn afcp} needs an entry for every combination of all their values;
           {.fn equalized} and {.fn afcp_groups} do not."
        }),
      "too_large"
    )
  }
  list(marginal = rep_len(marginal_thresholds(fit), length(labels)),
       shared = found$shared, lookups = lookups)
}

as_lookup <- function(lookup, labels) {
  thresholds <- matrix(lookup$thresholds, ncol = 3, byrow = TRUE)
  keys <- matrix(lookup$keys, nrow(thresholds), length(lookup$attributes),
                 byrow = TRUE)
  differs <- colSums(t(thresholds) != lookup$otherwise) > 0
  list(attributes = lookup$attributes, labels = labels,
       keys = keys[differs, , drop = FALSE],
       thresholds = thresholds[differs, , drop = FALSE],
       otherwise = lookup$otherwise)
}
