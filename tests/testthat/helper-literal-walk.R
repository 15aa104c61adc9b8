# equalized() as it is defined, with no shortcut. It shares no code with the
# package. `groups` is a character matrix of rows by attributes, and `options`
# has equalized()'s arguments.
literal_min_size <- function(options) {
  if (is.null(options$min_size)) {
    ceiling(2 / options$alpha * (1 - 1e-12))
  } else {
    options$min_size
  }
}

# Each group among the rows: who is in it, and its budget.
literal_groups <- function(groups, options) {
  alpha <- options$alpha
  names <- c(options$sensitive, options$watch)
  families <- Filter(function(family) length(family) %in% 1:options$depth,
                     subsets_of(seq_along(names)))
  by_family <- lapply(families, function(family) {
    key <- do.call(paste, as.data.frame(groups[, names[family], drop = FALSE]))
    is_promised <- identical(names[family], intersect(options$sensitive,
                                                      names[family[1]]))
    lapply(unique(key), function(value) {
      size <- max(sum(key == value), literal_min_size(options))
      own <- c(options$group_alpha[[names[family[1]]]], other = alpha)
      budget <- if (is_promised) {
        literal_limit(own[[match(value, names(own), length(own))]], size)
      } else {
        error <- sqrt(alpha * (1 - alpha) * size)
        floor((alpha * size + options$slack * error) * (1 + 1e-12))
      }
      list(member = key == value, budget = budget, is_promised = is_promised)
    })
  })
  all <- c(
    list(list(member = rep(TRUE, nrow(groups)), is_promised = FALSE,
              budget = literal_limit(alpha, nrow(groups)))),
    do.call(c, by_family)
  )
  list(member = matrix(unlist(lapply(all, `[[`, "member")), nrow(groups)),
       budget = vapply(all, `[[`, 0, "budget"),
       is_promised = vapply(all, `[[`, NA, "is_promised"))
}

# Which rows the walk misses.
literal_walk <- function(scores, groups) {
  member <- groups$member
  missed <- logical(length(scores))
  closed <- logical(ncol(member))
  for (score in sort(unique(scores), decreasing = TRUE)) {
    is_open <- function() scores == score & drop(member %*% closed) == 0
    closed <- closed | drop((missed | is_open()) %*% member) > groups$budget
    missed <- missed | is_open()
    if (closed[1]) {
      break
    }
  }
  missed
}

# The largest score at which the walk would not miss a new `row`. Between two
# calibration scores nothing changes, so those and a point beyond each end do.
literal_threshold <- function(scores, groups, row, options) {
  all <- literal_groups(rbind(groups, row), options)
  n <- length(scores)
  is_kept <- function(score) !literal_walk(c(scores, score), all)[n + 1]
  threshold <- Find(is_kept, c(Inf, sort(unique(scores), decreasing = TRUE)))
  is_small <- all$is_promised & all$member[n + 1, ] &
    colSums(all$member) < literal_min_size(options)
  if (is.null(threshold) || !options$tight || any(is_small)) {
    place <- literal_limit(options$alpha, n + 1)
    marginal <- if (place == 0) Inf else sort(scores, decreasing = TRUE)[place]
    threshold <- max(threshold, marginal)
  }
  threshold
}

literal_thresholds <- function(problem, options) {
  groups <- cbind(problem$groups, .label = problem$labels)
  labels <- seq_len(ncol(problem$new_scores))
  outer(seq_len(nrow(problem$new_groups)), labels, Vectorize(function(i, y) {
    peers <- !options$by_label | problem$labels == y
    literal_threshold(problem$scores[peers], groups[peers, , drop = FALSE],
                      c(problem$new_groups[i, ], y), options)
  }))
}

random_walk_options <- function(problem, task = "labels") {
  by_label <- task == "labels" && runif(1) < 0.2
  has_label <- task == "labels" && !by_label && runif(1) < 0.4
  names <- sample(c(colnames(problem$groups), if (has_label) ".label"))
  is_promised <- runif(length(names)) < 0.7
  first <- names[is_promised & names != ".label"][1]
  list(
    sensitive = names[is_promised], watch = names[!is_promised],
    alpha = pick(c(0.05, 0.1, 0.2, 0.29, 0.5)), by_label = by_label,
    depth = pick(1:3), slack = pick(c(0, 0.5, 1)),
    min_size = pick(list(NULL, 1, 5, 12)), tight = runif(1) < 0.7,
    group_alpha = if (!is.na(first) && runif(1) < 0.3) {
      rate <- stats::setNames(pick(c(0.02, 0.4)), problem$groups[1, first])
      stats::setNames(list(rate), first)
    }
  )
}

fit_walk <- function(problem, options, task = "labels") {
  do.call(fit_scores, c(
    list("equalized", problem$scores, as.data.frame(problem$groups),
         task = task, labels = problem$labels,
         n_labels = ncol(problem$new_scores)),
    options
  ))
}

predict_problem <- function(fit, problem, type, scores = problem$new_scores) {
  result <- unheard(predict(fit, as.data.frame(problem$new_groups),
                            predictions = scores, type = type))
  if (is.null(type)) result else unname(result)
}

# The problem of the other rows, with row `i` as the new one.
without_row <- function(problem, i) {
  list(scores = problem$scores[-i], labels = problem$labels[-i],
       groups = problem$groups[-i, , drop = FALSE],
       new_groups = problem$groups[i, , drop = FALSE],
       new_scores = matrix(problem$scores[i], 1, ncol(problem$new_scores)))
}
