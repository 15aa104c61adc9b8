levels <- c(0.1, 0.3, 0.05, 0.22, 0.25, 0.2)

# A fit of any method to a random problem, whose scores tie often.
random_fit <- function(problem, task) {
  options <- random_options(task, pick(c(method_names, rep("equalized", 3))))
  if (options$method == "equalized") {
    options$tight <- runif(1) < 0.7
  }
  fit_problem(problem, options, task)
}

# Each level's own thresholds, from update(), raised to those of lower coverage.
raised_thresholds <- function(fit, rows, predictions) {
  own <- lapply(levels, function(level) {
    predict(update(fit, alpha = level), rows, predictions = predictions,
            type = "threshold")
  })
  raised <- lapply(levels, function(level) Reduce(pmax, own[levels >= level]))
  structure(raised, n_raised = sum(unlist(raised) > unlist(own)))
}

test_that("sets and decisions nest, on random fits of every method", {
  set.seed(1)
  n_raised <- 0
  unheard(for (trial in 1:40) {
    problem <- random_problem(n = 60, n_labels = 3, n_new = 30)
    fit <- random_fit(problem, "labels")
    rows <- as.data.frame(problem$new_groups)
    ask <- function(...) {
      predict(fit, rows, predictions = problem$new_scores, alpha = levels, ...)
    }
    by_level <- function(x) {
      lapply(seq_along(levels), function(i) {
        vctrs::vec_slice(x, seq(i, by = length(levels), length.out = 30))
      })
    }
    thresholds <- raised_thresholds(fit, rows, problem$new_scores)
    n_raised <- n_raised + attr(thresholds, "n_raised")
    expect_identical(by_level(as.matrix(ask()$.pred_set)),
                     lapply(thresholds, `>=`, problem$new_scores))

    rising <- order(levels, decreasing = TRUE)
    sets <- by_level(as.matrix(ask(allow_empty = FALSE)$.pred_set))[rising]
    decided <- by_level(as.integer(ask(type = "decision")$.decision))[rising]
    expect_true(all(unlist(Map(`<=`, sets[-6], sets[-1]))))
    expect_identical(decided, lapply(sets, function(kept) {
      ifelse(rowSums(kept) == 1, max.col(kept, "first"), 4L)
    }))
  })
  expect_gt(n_raised, 0)
})

test_that("intervals and outlier calls nest, on random fits of every method", {
  set.seed(2)
  n_raised <- c(intervals = 0, outliers = 0)
  unheard(for (trial in 1:50) {
    task <- names(n_raised)[trial %% 2 + 1]
    problem <- random_problem(n = 60, n_labels = 1, n_new = 30)
    fit <- random_fit(problem, task)
    rows <- as.data.frame(problem$new_groups)
    scores <- drop(problem$new_scores)
    predictions <- if (task == "outliers") scores else matrix(0, 30, 2)
    result <- predict(fit, rows, predictions = predictions, alpha = levels)
    thresholds <- raised_thresholds(fit, rows, predictions)
    n_raised[task] <- n_raised[task] + attr(thresholds, "n_raised")
    threshold <- as.vector(t(do.call(cbind, thresholds)))
    if (task == "intervals") {
      expect_identical(list(-result$.pred_lower, result$.pred_upper),
                       list(threshold, threshold))
    } else {
      expect_identical(result$.outlier, scores[result$.row] > threshold)
      expect_true(all(result$.outlier == (result[[".p_value"]] <=
                                            result$.alpha * (1 + 1e-12))))
    }
  })
  expect_true(all(n_raised > 0))
})

test_that("levels give a row for each row and level, from one run of a model", {
  n_runs <- 0
  model <- function(new_data) {
    n_runs <<- n_runs + 1
    new_data$x
  }
  fit <- marginal(model, data.frame(x = 0, y = c(-49:-1, 50:99) * 1),
                  outcome = "y")
  rows <- data.frame(x = c(0, NA, 1000))
  n_runs <- 0
  result <- predict(fit, rows, alpha = c(0.05, 0.1))
  expect_identical(n_runs, 1)
  expect_s3_class(result, "afcp_predictions")
  expect_identical(
    as.list(result[c(".row", ".alpha")]),
    list(.row = rep(1:3, each = 2), .alpha = rep(c(0.05, 0.1), 3))
  )
  expect_equal(result$.pred_upper, c(95, 90, NA, NA, 1095, 1090))
  expect_identical(augment(fit, rows, alpha = c(0.05, 0.1))$x,
                   rep(rows$x, each = 2))
  expect_named(predict(fit, rows[0, , drop = FALSE], alpha = 0.2),
               names(result))
  expect_warning(predict(fit, rows, alpha = c(0.1, 0.001)),
                 class = "afcp_warning_few_rows")
})

test_that("levels share their draws, and ordinal sets stay free of gaps", {
  set.seed(3)
  p <- prop.table(matrix(rexp(1500), 300, dimnames = list(NULL, 1:5)), 1)
  rows <- data.frame(y = factor(apply(p, 1, \(x) sample(5, 1, prob = x))),
                     g = c("a", "b"))
  fit <- equalized(p, rows, "g", outcome = "y", score = "ordinal",
                   by_label = TRUE)
  ask <- function(...) predict(fit, rows, predictions = p, ...)
  set.seed(4)
  result <- ask(alpha = c(0.8, 0.7, 0.6), allow_empty = FALSE)
  set.seed(4)
  expect_identical(ask(alpha = c(0.8, 0.7, 0.6), allow_empty = FALSE,
                       u = runif(300)), result)
  spans <- vapply(as.list(result$.pred_set),
                  function(set) diff(range(as.integer(set))) + 1L, 0L)
  expect_identical(spans, result$.set_size)
})

test_that("levels that make no sense are refused", {
  fit <- fit_scores("marginal", 1:100, data.frame(g = rep("a", 100)),
                    n_labels = 2)
  refused <- function(class, ...) {
    expect_error(predict(fit, data.frame(g = "a"), predictions = cbind(1, 2),
                         ...), class = paste0("afcp_error_", class))
  }
  for (alpha in list(c(0.1, 0.1), 90, c(0.1, NA), numeric(), "0.1")) {
    refused("argument", alpha = alpha)
  }
  refused("conflict", alpha = c("1" = 0.1, "2" = 0.2))
  refused("conflict", alpha = 0.1, type = "matrix")
  refused("conflict", alpha = 0.1, type = "p_value")
})

test_that("levels keep a fit's weights, clusters, confidence and blindness", {
  set.seed(5)
  rows <- data.frame(g = sample(c("a", "b"), 900, TRUE), h = c("c", "d"),
                     w = runif(900, 1, 5), id = 1:300)
  rows$y <- rnorm(900, sd = rows$w * ifelse(rows$g == "a", 1, 3))
  settings <- list(list(weights = "w", cluster = "id"), list(confidence = 0.9),
                   list(blind = "g", weights = "w"))
  for (setting in settings) {
    fit_at <- function(alpha) {
      do.call(equalized, c(list(numeric(900), rows, c("g", "h"), outcome = "y",
                                score = "upper", alpha = alpha), setting))
    }
    new <- rows[1:8, setdiff(c("g", "h"), setting$blind), drop = FALSE]
    ask <- function(fit, ...) predict(fit, new, predictions = numeric(8), ...)
    lower <- ask(fit_at(0.2))$.pred_upper
    expect_identical(
      ask(fit_at(0.1), alpha = c(0.2, 0.05))$.pred_upper,
      as.vector(rbind(lower, pmax(lower, ask(fit_at(0.05))$.pred_upper)))
    )
  }
})

test_that("a label that filled an empty set stays in at higher coverage", {
  # At 50% the thresholds are 5 and 50, and at 90% they are 9 and 90.
  scores <- c(1:9, 10 * 1:9)
  fit <- fit_scores("marginal", scores, data.frame(g = rep("a", 18)),
                    labels = rep(1:2, each = 9), by_label = TRUE)
  ask <- function(...) {
    predict(fit, data.frame(g = "a"), predictions = cbind(20, 70),
            alpha = c(0.5, 0.1), ...)
  }
  expect_identical(as.character(ask()$.pred_set), c("{}", "{2}"))
  expect_identical(as.character(ask(allow_empty = FALSE)$.pred_set),
                   c("{1}", "{1, 2}"))
  expect_identical(as.character(ask(type = "decision")$.decision),
                   c("1", "(refer)"))
})
