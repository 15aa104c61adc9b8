test_that("update() gives the fit that a new call would, for every method", {
  withr::local_seed(1)
  for (method in rep(c(method_names, "equalized"), 4)) {
    task <- pick(c("labels", "labels", "intervals", "outliers"))
    problem <- random_problem(n = 60, n_labels = if (task == "labels") 2 else 1)
    is_walk <- method == "equalized"
    options <- if (is_walk) {
      random_walk_options(problem, task)
    } else {
      random_options(task, method)
    }
    fit_at <- function(alpha) {
      options$alpha <- alpha
      (if (is_walk) fit_walk else fit_problem)(problem, options, task)
    }
    updated <- quietly(update(fit_at(0.1), alpha = 0.3))
    fresh <- fit_at(0.3)
    # Tied scores can be stored in either order.
    parts <- setdiff(names(fresh), c("sizes", "checksum", "tables"))
    expect_identical(updated[parts], fresh[parts])
    tables <- setdiff(names(fresh$tables), "codes")
    expect_identical(updated$tables[tables], fresh$tables[tables])

    scores <- if (task == "intervals") cbind(1:4, 3:6) else problem$new_scores
    expect_identical(predict_problem(updated, problem, NULL, scores),
                     predict_problem(fresh, problem, NULL, scores))
    sizes <- c("size_before", "size_after")
    expect_identical(tidy(updated)[setdiff(names(tidy(fresh)), sizes)],
                     tidy(fresh)[setdiff(names(tidy(fresh)), sizes)])
    expect_true(all(is.na(c(tidy(updated)[sizes], glance(updated)[sizes],
                            recursive = TRUE))))
  }
})

test_that("update() does not run the model, and checks its level", {
  n_calls <- 0
  fit <- fit_people(model = function(new_data) {
    n_calls <<- n_calls + 1
    new_data$p
  })
  n_calls <- 0
  expect_identical(update(fit, alpha = 0.2)$alpha, 0.2)
  expect_identical(n_calls, 0)
  expect_identical(update(fit), fit)
  expect_error(update(fit, alpha = 1), class = "afcp_error_argument")
  expect_error(update(fit, by_label = TRUE), class = "afcp_error_dots")
  expect_warning(update(fit, alpha = 0.001), class = "afcp_warning_few_rows")
})

test_that("update() refuses a model whose quantiles depend on the level", {
  skip_if_not_installed("ranger")
  forest <- ranger::ranger(age ~ p, people_rows(60, seed = 5), quantreg = TRUE,
                           num.trees = 5, seed = 1)
  expect_error(update(marginal(forest, people, score = "cqr"), alpha = 0.2),
               class = "afcp_error_conflict")
})
