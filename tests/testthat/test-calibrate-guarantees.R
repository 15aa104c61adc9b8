# Each of N fixed rows is in turn the new row, with the rest as calibration.
# Under exchangeability each turn is equally likely, so the shares of rows
# missed are exact probabilities, and must obey their bounds with no slack.
population <- function(task) {
  n <- pick(c(24, 30, 40))
  rows <- random_problem(n, if (task == "labels") 3 else 1, n_new = n,
                         top = pick(c(6, 40)))
  rows$new_scores[cbind(1:n, rows$labels)] <- rows$scores
  rows
}

take_turns <- function(rows, options, task) {
  turns <- lapply(seq_along(rows$scores), function(i) {
    rest <- list(scores = rows$scores[-i], labels = rows$labels[-i],
                 groups = rows$groups[-i, , drop = FALSE],
                 new_scores = rows$new_scores)
    fit <- fit_problem(rest, options, task)
    row <- as.data.frame(rows$groups[i, , drop = FALSE])
    predictions <- rows$new_scores[i, , drop = FALSE]
    if (task == "intervals") {
      predictions <- cbind(rows$scores[i], -rows$scores[i]) # The outcome is 0.
    }
    unheard(predict(fit, row, predictions = predictions))
  })
  result <- do.call(vctrs::vec_rbind, turns)
  result$covered <- switch(task,
    labels = set_contains(result$.pred_set, rows$labels),
    intervals = (result$.pred_lower <= 0 & result$.pred_upper >= 0) %in% TRUE,
    outliers = !result$.outlier
  )
  result
}

strata_of <- function(rows, options) {
  if (options$by_label) rows$labels else rep(1, length(rows$scores))
}

# A(Y) for each row: the selection made with its true outcome.
true_selections <- function(rows, options) {
  strata <- strata_of(rows, options)
  lapply(seq_along(rows$scores), function(i) {
    peers <- c(setdiff(which(strata == strata[i]), i), i)
    literal_selection(rows$scores[peers], rows$groups[peers, , drop = FALSE],
                      options)
  })
}

cell_names <- function(rows, options, attributes) {
  apply(cbind(strata_of(rows, options), rows$groups[, attributes]), 1, paste,
        collapse = " ")
}

expect_covers <- function(covered, cells, alpha) {
  missed <- tapply(!covered, cells, sum)
  sizes <- tapply(covered, cells, length)
  expect_true(all(missed <= literal_limit(alpha, sizes)))
}

for_each_population <- function(method, times, check, ...) {
  for (task in rep(c("labels", "labels", "intervals", "outliers"), times)) {
    rows <- population(task)
    options <- utils::modifyList(random_options(task, method), list(...))
    result <- take_turns(rows, options, task)
    # Guarantee 1, for every method.
    expect_covers(result$covered, strata_of(rows, options), options$alpha)
    check(rows, options, result, task)
  }
}

test_that("marginal() misses exactly the rows that the audit says", {
  withr::local_seed(1)
  for_each_population("marginal", 2, function(rows, options, result, task) {
    missed <- ave(rows$scores, strata_of(rows, options),
                  FUN = function(s) literal_missed(s, options$alpha))
    expect_identical(result$covered, missed == 0)
  })
})

test_that("partial_equalized() covers each group", {
  withr::local_seed(2)
  for_each_population("partial_equalized", 2, function(rows, options, result,
                                                       task) {
    for (attribute in seq_len(ncol(rows$groups))) {
      expect_covers(result$covered, cell_names(rows, options, attribute),
                    options$alpha)
    }
  })
})

test_that("exhaustive() covers each cell", {
  withr::local_seed(3)
  for_each_population("exhaustive", 2, function(rows, options, result, task) {
    expect_covers(result$covered,
                  cell_names(rows, options, seq_len(ncol(rows$groups))),
                  options$alpha)
  })
})

test_that("afcp() covers given its selection with the true outcome", {
  withr::local_seed(4)
  n_selecting <- 0
  check <- function(rows, options, result, task) {
    selections <- true_selections(rows, options)
    for (selected in unique(selections)) {
      given <- vapply(selections, identical, NA, selected)
      cells <- if (options$tight) list(selected) else subsets_of(selected)
      for (cell in cells) {
        expect_covers(result$covered[given],
                      cell_names(rows, options, cell)[given], options$alpha)
      }
    }
    if (options$max_attributes == 1) {
      reported <- result$.protected != "none"
      expect_identical(result$.protected[reported],
                       colnames(rows$groups)[unlist(selections[reported])])
    }
    n_selecting <<- n_selecting + any(lengths(selections) > 0)
  }
  for (tight in c(FALSE, TRUE)) {
    for_each_population("afcp", 2, check, tight = tight, max_attributes = 1)
    for_each_population("afcp", 2, check, tight = tight, max_attributes = 3)
  }
  expect_gt(n_selecting, 16)
})

test_that("afcp_groups() covers flagged groups, and bounds every group", {
  withr::local_seed(5)
  n_flagged <- 0
  for_each_population("afcp_groups", 4, function(rows, options, result, task) {
    selections <- true_selections(rows, options)
    strata <- strata_of(rows, options)
    for (attribute in seq_len(ncol(rows$groups))) {
      cells <- cell_names(rows, options, attribute)
      flagged <- vapply(selections, is.element, NA, el = attribute)
      n_flagged <<- n_flagged + any(flagged)
      expect_covers(result$covered[flagged], cells[flagged], options$alpha)

      within_bound <- vapply(split(seq_along(cells), cells), function(group) {
        n <- length(group)
        n_groups <- length(unique(cells[strata == strata[group[1]]]))
        passes <- !vapply(0:n, literal_is_flagged, NA, n, n_groups, options)
        sum(!result$covered[group]) <=
          max(literal_limit(options$alpha, n), (0:n)[passes])
      }, NA)
      expect_true(all(within_bound))
    }
  })
  expect_gt(n_flagged, 8)
})

test_that("unless tight, the adaptive results contain the marginal ones", {
  withr::local_seed(6)
  check <- function(rows, options, result, task) {
    options$method <- "marginal"
    baseline <- take_turns(rows, options, task)
    contains <- switch(task,
      labels = as.matrix(result$.pred_set) >= as.matrix(baseline$.pred_set),
      intervals = is.na(baseline$.pred_lower) |
        (result$.pred_lower <= baseline$.pred_lower &
           result$.pred_upper >= baseline$.pred_upper),
      outliers = result$.outlier <= baseline$.outlier
    )
    expect_true(all(contains))
  }
  for_each_population("afcp", 2, check, tight = FALSE)
  for_each_population("afcp_groups", 1, check)
})

default_options <- function(...) {
  utils::modifyList(
    list(method = "afcp", alpha = 0.1, by_label = FALSE, test_level = 0.05,
         max_attributes = 1, tight = FALSE),
    list(...)
  )
}

test_that("coverage given the reported attribute can fail", {
  in_b <- 1:100 %in% c(1:14, 95:100)
  rows <- list(scores = as.double(1:100), labels = rep(1, 100),
               groups = cbind(g = ifelse(in_b, "b", "a")),
               new_scores = cbind(1:100, 0, 101))
  result <- take_turns(rows, default_options(), "labels")

  expect_identical(which(result$.protected == "none"), 95:100)
  expect_identical(sum(result$covered[95:100]), 4L)
  expect_identical(sum(result$covered[in_b]), 18L)
})

test_that("tight can hurt a hard group of another attribute", {
  # The top 10 scores put g1 = "hard" first. Its threshold for the other 80 rows
  # then falls to their top 8, which is all of g2 = "hard".
  rows <- list(
    scores = as.double(1:100), labels = rep(1, 100),
    groups = cbind(g1 = ifelse(1:100 > 80, "hard", "easy"),
                   g2 = ifelse(1:100 %in% 73:80, "hard", "easy")),
    new_scores = cbind(1:100)
  )
  covered <- function(tight) {
    take_turns(rows, default_options(tight = tight), "outliers")$covered[73:80]
  }
  expect_true(all(covered(tight = FALSE)))
  expect_false(any(covered(tight = TRUE)))
})
