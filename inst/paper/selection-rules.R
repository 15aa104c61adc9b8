# AFCP with one attribute in plain R, with switches for the choices in which the
# authors' published code differs from this package. It is run on the saved
# predictions, to show which choice explains which difference.

package_rule <- list(ties_to_last = FALSE, loose_audit = FALSE, level = 0.05,
                     own_label = FALSE)

selection_rules <- lapply(list(
  package = list(),
  ties = list(ties_to_last = TRUE),
  audit = list(loose_audit = TRUE),
  level = list(level = 0.1),
  authors = list(ties_to_last = TRUE, loose_audit = TRUE, level = 0.1,
                 own_label = TRUE)
), function(changes) utils::modifyList(package_rule, changes))

# For each of `new`, the k-th smallest of it and `sorted` together.
merged_order_statistic <- function(sorted, new, k) {
  padded <- c(-Inf, sorted, Inf, Inf)
  pmin(pmax(new, padded[k]), padded[k + 1])
}

# For each new score, the score above which the audit counts a row as missed.
audit_threshold <- function(scores, new, alpha, loose) {
  n <- length(scores)
  at <- function(k) merged_order_statistic(sort(scores), new, k)
  if (!loose) {
    return(at(n + 1 - floor(alpha * (n + 1))))
  }
  # SciPy's mquantiles() of n scores and infinity. The score that is left out is
  # taken to be a low one: in the authors' code it is not the audited row's.
  share <- (1 - alpha) * (1 + 1 / n)
  place <- (n + 1.2) * share + 1.4
  if (place >= n + 1) {
    return(rep(Inf, length(new)))
  }
  k <- floor(place)
  at(k) + (place - k) * (at(k + 1) - at(k))
}

# The attribute selected for each new row, or 0. `old` and `new` each have the
# `groups`, a matrix of codes, and the `score` and `audited` score of a label.
select_attribute <- function(old, new, alpha, rule) {
  threshold <- audit_threshold(old$score, new$score, alpha, rule$loose_audit)
  chosen <- size <- integer(length(threshold))
  rate <- rep(-1, length(threshold))
  rising <- order(old$audited)
  for (k in seq_len(ncol(old$groups))) {
    for (code in seq_len(max(old$groups[, k], new$groups[, k]))) {
      scores <- old$audited[rising[old$groups[rising, k] == code]]
      joins <- new$groups[, k] == code
      n <- length(scores) + joins
      missed <- length(scores) - findInterval(threshold, scores) +
        (joins & new$audited > threshold)
      share <- missed / n
      wins <- which(share > rate |
                      share == rate & (rule$ties_to_last | n > size))
      chosen[wins] <- k
      size[wins] <- n[wins]
      rate[wins] <- share[wins]
    }
  }
  statistic <- (rate - alpha) / sqrt(rate * (1 - rate) / (size - 1))
  p <- stats::pt(statistic, pmax(1, size - 1), lower.tail = FALSE)
  chosen * (rule$level == 1 | (size > 1 & p < rule$level))
}

# Whether each new score is kept: by all rows, then by each attribute's cell.
kept_by_cells <- function(old, new, alpha) {
  old_cells <- cbind(rep(1L, length(old$score)), old$groups)
  new_cells <- cbind(1L, new$groups)
  falling <- order(old$score, decreasing = TRUE)
  vapply(seq_len(ncol(old_cells)), function(k) {
    thresholds <- vapply(seq_len(max(new_cells[, k])), function(code) {
      scores <- old$score[falling[old_cells[falling, k] == code]]
      c(Inf, scores)[1 + floor(alpha * (length(scores) + 1))]
    }, 0)
    new$score <= thresholds[new_cells[, k]]
  }, logical(length(new$score)))
}

# A logical matrix of test rows by labels. `calibration` and `test` are scored.
sets_by_rule <- function(calibration, test, alpha, by_label, rule) {
  audited <- if (rule$loose_audit) "one_draw" else "scores"
  view <- function(part, rows, labels) {
    places <- cbind(rows, rep_len(labels, length(rows)))
    list(groups = part$groups[rows, , drop = FALSE],
         score = part$scores[places], audited = part[[audited]][places])
  }
  rows <- seq_along(test$truth)
  labels <- lapply(seq_len(ncol(test$scores)), function(label) {
    used <- which(!by_label | calibration$truth == label)
    old <- view(calibration, used, calibration$truth[used])
    new <- view(test, rows, label)
    list(kept = kept_by_cells(old, new, alpha),
         selected = select_attribute(old, new, alpha, rule))
  })
  vapply(labels, function(label) {
    sources <- if (by_label || rule$own_label) list(label) else labels
    Reduce(function(kept, source) {
      kept | label$kept[cbind(rows, source$selected + 1)]
    }, sources, label$kept[, 1])
  }, logical(length(rows)))
}

# The authors' audit scores every row with one and the same draw.
score_part <- function(part, sensitive, one_draw) {
  score <- function(u) afcp::nonconformity(part$probabilities, "aps", u = u)
  n <- length(part$truth)
  list(groups = data.matrix(part$groups[sensitive]),
       truth = as.integer(part$truth),
       scores = score(stats::runif(n)), one_draw = score(rep(one_draw, n)))
}

# The figures of one repetition under each rule. `hard` is a group, named by its
# attribute.
measure_rules <- function(parts, step, hard) {
  scored <- lapply(parts, score_part, step$sensitive, stats::runif(1))
  test <- scored[[2]]
  is_hard <- parts[[2]]$groups[[names(hard)]] == hard
  variants <- vctrs::vec_expand_grid(
    rule = names(selection_rules), method = c("afcp", "afcp1"),
    by_label = c(FALSE, TRUE)
  )
  tables <- lapply(seq_len(nrow(variants)), function(i) {
    rule <- selection_rules[[variants$rule[i]]]
    if (variants$method[i] == "afcp1") {
      rule$level <- 1
    }
    sets <- sets_by_rule(scored[[1]], test, step$alpha, variants$by_label[i],
                         rule)
    covered <- sets[cbind(seq_along(test$truth), test$truth)]
    vctrs::data_frame(
      variants[i, ], group = c("(all)", "(all)", unname(hard)),
      metric = c("size", "coverage", "coverage"),
      value = c(mean(rowSums(sets)), mean(covered), mean(covered[is_hard]))
    )
  })
  vctrs::vec_rbind(!!!tables)
}
