# The search for hidden gaps: each watched attribute, and each combination of up
# to `depth` attributes, named or watched. Only the groups' p-values are kept,
# and `count()` goes back to the rows for the few groups that prove short.
search_groups <- function(rows, codings, depth, source, by_label) {
  named <- codings$named[-1]
  parts <- c(named, codings$watched)
  families <- new_families(parts, length(named), depth, by_label)

  is_trial <- if (rows$task == "outliers") !rows$is_outlier else TRUE
  missed <- which(rows$missed)
  p <- lapply(families, function(members) {
    cells <- cell_numbers(parts[members])
    alpha <- source$alpha
    if (length(members) == 1) {
      part <- parts[[members]]
      groups <- vctrs::data_frame(attribute = part$name, group = part$groups)
      alpha <- target_alphas(source, groups)
    }
    binomial_shortfall(tabulate(cells$codes[missed], cells$n),
                       tabulate(cells$codes[is_trial], cells$n), alpha)
  })
  p <- lapply(p, function(p) list(cell = which(!is.na(p)), p = p[!is.na(p)]))
  cell <- unlist(lapply(p, `[[`, "cell"))
  family <- rep(seq_along(p), vapply(p, function(x) length(x$p), 0L))

  list(
    p = unlist(lapply(p, `[[`, "p")),
    count = function(found) {
      counts <- lapply(split(found, family[found]), function(own) {
        coding <- cell_coding(parts[families[[family[own[1]]]]], cell[own])
        counts <- count_rows_by(rows, coding)
        if (codings$is_own) {
          counts$reach <- threshold_reach(coding$codes, codings$named)
        }
        counts
      })
      vctrs::vec_rbind(!!!unname(counts))
    },
    about = list(n_groups = length(family), attributes = coding_names(parts),
                 depth = min(depth, length(parts)),
                 left_out = codings$left_out)
  )
}

coding_names <- function(codings) {
  vapply(codings, `[[`, "", "name")
}

# The families whose groups have no row in the table yet. `sex` crossed with
# `sex:age` is `sex:age` again, and must not be tested twice.
new_families <- function(parts, n_named, depth, by_label) {
  families <- attribute_families(length(parts), depth)
  attributes <- lapply(parts, `[[`, "attribute")
  is_new <- !duplicated(family_keys(attributes, families)) &
    seq_along(families) > n_named
  is_new[which(by_label & vapply(attributes, is_label_attribute, NA))] <- FALSE
  families[is_new]
}

# Numbers the rows' combinations of groups from 1 to `n`, in the groups' order.
cell_numbers <- function(codings) {
  codes <- codings[[1]]$codes
  n <- as.double(length(codings[[1]]$groups))
  for (coding in codings[-1]) {
    codes <- (codes - 1) * length(coding$groups) + coding$codes
    n <- n * length(coding$groups)
    if (n > length(codes)) {
      codes <- vctrs::vec_rank(codes, ties = "dense")
      n <- max(codes, 0)
    }
  }
  list(codes = as.integer(codes), n = n)
}

# A coding of just the `cells`. The other rows have no code.
cell_coding <- function(codings, cells) {
  codes <- match(cell_numbers(codings)$codes, cells)
  first <- match(seq_along(cells), codes)
  coding <- codings[[1]]
  if (length(codings) == 1) {
    coding[c("groups", "words")] <- lapply(coding[c("groups", "words")], `[`,
                                           cells)
    coding$codes <- codes
  } else {
    keys <- do.call(cbind, lapply(codings, function(x) x$codes[first]))
    attributes <- lapply(codings, `[[`, "attribute")
    coding <- new_coding(cross_attributes(attributes, keys), codes)
  }
  coding
}

# The share of the calibration rows that steadies each group's coverage, if any
# one of the fit's attributes may set its thresholds. Where parts `w` of a group
# lie in groups of shares `s`, their errors add up as those of one threshold
# from a share of 1 / sum(w^2 / s).
threshold_reach <- function(codes, codings) {
  at <- which(!is.na(codes))
  codes <- codes[at]
  reaches <- lapply(codings, function(coding) {
    share <- (tabulate(coding$codes) / length(coding$codes))[coding$codes[at]]
    part <- vctrs::vec_group_id(cbind(codes, coding$codes[at]))
    tabulate(codes)^2 / as.vector(rowsum(tabulate(part)[part] / share, codes))
  })
  do.call(pmin, reaches)
}
