# What the verdict and the report say about one source, as figures. `tested`
# comes from test_tally().
gather_findings <- function(source, tally, tested) {
  groups <- tested$table
  groups[c("trials", "missed")] <- trials_and_misses(tested$counts)
  groups$words <- tested$counts[["words"]]
  groups$reach <- tested$counts[["reach"]] %||% NA_real_
  groups$alpha <- target_alphas(source, groups)
  groups$is_hidden <- tested$is_hidden
  groups$is_luck <- within_luck(source, groups, tested$n_tested)
  list(
    task = source$task,
    alpha = source$alpha,
    units = source$units$name,
    groups = groups,
    counts = tested$counts,
    before = tally[["before"]],
    n_tested = tested$n_tested,
    n_calibration = if (!is_given(source)) sum(stratum_sizes(source)),
    labels = judge_labels(tally$labels, source),
    search = tally$search$about,
    is_calibration = isTRUE(tally$is_calibration)
  )
}

# `short` says that this fit covers a group less than the target. A valid method
# does that too, whenever its calibration sample was easier than most. This
# finds the short groups for which that is explanation enough.
within_luck <- function(source, groups, n_tested) {
  is_luck <- logical(nrow(groups))
  short <- which(groups$short)
  if (is_given(source) || length(short) == 0) {
    return(is_luck)
  }
  n <- rows_behind_threshold(source, groups)[short]
  p <- luck_p_value(groups$missed[short], groups$trials[short], n,
                    groups$alpha[short])
  replace(is_luck, short, p * n_tested >= 0.05)
}

# The chance of so many misses among `trials` new rows, when the threshold is
# the `rank`-th largest of `n` exchangeable scores: the `missed`-th new row must
# come before it. `n` is cut to where the expected miss rate is `alpha` itself.
luck_p_value <- function(missed, trials, n, alpha) {
  rank <- pmax(1, floor(alpha * (n + 1) * (1 + 1e-12)))
  n <- ceiling(rank / alpha * (1 - 1e-12)) - 1
  stats::phyper(missed - 1, trials, n, missed + rank - 1, lower.tail = FALSE)
}

# How many calibration rows a group's thresholds rest on, or a fair bound. A
# group that spans several thresholds is no less steady than with its own, nor
# than the least steady of them. A search works out its groups' `reach`.
rows_behind_threshold <- function(fit, groups) {
  strata <- stratum_sizes(fit)
  known <- audit_groups(fit)
  at <- match_groups(groups, known)
  own <- known$n[at]
  own[is.na(at)] <- sum(strata) * (groups$trials[is.na(at)] / groups$trials[1])

  method <- method_of(fit)
  adds_to_marginal <- !method$reads_groups || (method$is_adaptive && !fit$tight)
  has_threshold <- known$protected | !adds_to_marginal
  has_cells <- fit$by_label || (method$is_joint && !adds_to_marginal)
  least <- min(strata, known$n[has_threshold] * !has_cells)
  if (!has_cells) {
    least <- pmax(least, sum(strata) * groups$reach, na.rm = TRUE)
  }
  # A group that the fit knows, and left alone, has only the marginal threshold.
  pmax(own, ifelse(has_threshold[at] %in% FALSE, min(strata), least))
}

match_groups <- function(groups, table) {
  keys <- c("attribute", "group")
  vctrs::vec_match(groups[keys], table[keys])
}

# A label is badly covered in a group if it is missed at least twice as often as
# the target allows, and significantly so among all labels and groups.
judge_labels <- function(counts, source) {
  if (is.null(counts)) {
    return(NULL)
  }
  alpha <- target_alphas(source, vctrs::data_frame(
    attribute = "(label)", group = quote_group(counts$label)
  ))
  # Within a group, a label is held to the looser of their two targets.
  alpha <- ifelse(counts$attribute == "(all)", alpha,
                  pmax(alpha, target_alphas(source, counts)))
  missed <- counts$n - counts$covered
  counts$p_adjusted <- stats::p.adjust(
    binomial_shortfall(missed, counts$n, alpha), "holm"
  )
  counts$is_bad <- counts$p_adjusted < 0.05 &
    missed / counts$n >= pmin(2 * alpha, (1 + alpha) / 2)
  counts
}

# The badly covered labels, those whose coverage is surely lowest first.
bad_labels <- function(findings) {
  bad <- findings$labels[findings$labels$is_bad, ]
  bad[order(binomial_interval(bad$covered, bad$n)$conf_high), ]
}

# Below this, a group's own figures say little.
few_rows <- 30

# The rest of these describe, and do not test, so they leave small groups out.
described_groups <- function(findings) {
  groups <- findings$groups
  groups[!groups$is_hidden & groups$n >= few_rows &
           !groups$attribute %in% c("(all)", "(label)"), ]
}

# The two groups of one attribute whose sizes differ most, if by half or more.
widest_size_gap <- function(findings) {
  groups <- described_groups(findings)
  groups <- groups[is.finite(groups$size) & groups$size > 0, ]
  if (nrow(groups) == 0) {
    return(NULL)
  }
  ratio <- groups$size / stats::ave(groups$size, groups$attribute, FUN = min)
  if (max(ratio) >= 1.5) {
    peers <- groups[groups$attribute == groups$attribute[which.max(ratio)], ]
    peers[c(which.max(peers$size), which.min(peers$size)), ]
  }
}

# The row for everyone, and the group in which the share `column` is highest if
# that is above everyone's; or NULL if neither reaches `least`.
notable_share <- function(findings, column, least) {
  overall <- findings$groups[1, ]
  groups <- described_groups(findings)
  groups <- groups[groups[[column]] > overall[[column]], ]
  rows <- vctrs::vec_rbind(overall, groups[which.max(groups[[column]]), ])
  if (any(rows[[column]] >= least & rows[[column]] > 0, na.rm = TRUE)) rows
}

# The short groups, those with the strongest evidence first.
short_groups <- function(findings) {
  groups <- findings$groups[findings$groups$short, ]
  groups[order(shortfall_p(groups$missed, groups$trials, groups$alpha)), ]
}
