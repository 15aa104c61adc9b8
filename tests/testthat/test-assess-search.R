# 400 rows in each combination of `a` and `b`, with 10% missed; but 40% where
# both are TRUE. `x` runs from 1 to 40 evenly among the covered and the missed.
crossed_rows <- function() {
  rows <- expand.grid(x = 1:40, step = 1:10, a = c(FALSE, TRUE),
                      b = c(FALSE, TRUE))
  rows$y <- ifelse(rows$step <= ifelse(rows$a & rows$b, 4, 1), "no", "yes")
  rows[names(rows) != "step"]
}

search_crossed <- function(..., rows = crossed_rows()) {
  sets <- cbind(yes = rep(TRUE, nrow(rows)), no = logical(nrow(rows)))
  assess_coverage(sets, rows, outcome = "y", ...)
}

test_that("a search adds the short groups, adjusted for all that it tried", {
  withr::local_seed(1)
  rows <- as.data.frame(replicate(4, sample(c("p", "q", NA), 900, TRUE)))
  # At depth 3 this makes more combinations than there are rows.
  rows$V4 <- factor(sample(120, 900, TRUE))
  is_hard <- rows$V2 %in% "p" & is.na(rows$V3)
  rows$y <- ifelse(runif(900) < 0.06 + 0.5 * is_hard, "no", "yes")
  result <- search_crossed(rows = rows, sensitive = "V1", watch = ~ .,
                           depth = 3)

  families <- unlist(lapply(1:3, combn, x = names(rows)[1:4], simplify = FALSE),
                     recursive = FALSE)
  literal <- do.call(rbind, lapply(c(list(NULL), families), function(names) {
    key <- do.call(paste, c(list(rep("", 900)), rows[names]))
    data.frame(attribute = paste(names, collapse = ":"),
               n = as.vector(table(key)),
               missed = as.vector(tapply(rows$y == "no", key, sum)))
  }))
  literal$p <- p.adjust(1 - pbinom(literal$missed - 1, literal$n, 0.1), "holm")
  literal <- literal[literal$p < 0.05 | literal$attribute %in% c("", "V1"), ]
  expect_gt(nrow(literal), 6)
  expect_setequal(paste(result$attribute, result$n)[-1],
                  paste(literal$attribute, literal$n)[-1])
  expect_equal(sort(result$p_adjusted), sort(literal$p))
  expect_identical(result$short, result$p_adjusted < 0.05)
  expect_true("p:<NA>" %in% result$group[result$attribute == "V2:V3"])
})

test_that("hidden gaps are named and counted as worked out by hand", {
  result <- search_crossed(watch = c("a", "b"), depth = 2)
  expect_equal(
    columns_of(result, c("attribute", "group", "n", "coverage")),
    list(attribute = c("(all)", "a", "b", "a:b"),
         group = c("(all)", "TRUE", "TRUE", "TRUE:TRUE"),
         n = c(1600, 800, 800, 400), coverage = c(0.825, 0.75, 0.75, 0.6))
  )
  expect_output(print(result), "a TRUE and b TRUE.*tried 8 .* found 3 gaps")
  expect_draws_silently(autoplot(result, max_groups = 1))
})

test_that("a search bands numbers, skips ids, and tests no group twice", {
  n_tested <- function(...) attr(search_crossed(...), "findings")[[1]]$n_tested
  expect_equal(n_tested(watch = "x"), 1 + 5)
  expect_equal(n_tested(sensitive = ~ a * b, watch = "a", depth = 3), 1 + 8)
  expect_equal(n_tested(watch = ".label", by_label = TRUE), 1 + 2)
  rows <- transform(crossed_rows(), name = paste0("n", 1:1600))
  expect_equal(n_tested(rows = rows, watch = ~ .), 1 + 5 + 2 + 2)
  expect_output(print(search_crossed(rows = rows, watch = ~ .)),
                "left out name")
  expect_identical(search_crossed(rows = rows[0, ], watch = c("a", "b"),
                                  depth = 2)$n, 0L)
})

test_that("the label and the prediction can be searched", {
  result <- search_crossed(watch = ".label")
  expect_identical(result$group, c("(all)", "no"))
  expect_error(search_crossed(watch = ".pred"), class = "afcp_error_conflict")

  # The intervals are the prediction plus or minus 1, and miss from 81 up.
  model <- function(rows) rows$x
  fit <- marginal(model, data.frame(x = 0, y = rep(1, 20)), outcome = "y",
                  score = "residual")
  rows <- data.frame(x = 1:100, y = 1:100 + 2 * (1:100 > 80))
  for (source in list(fit, predict(fit, rows)[2:3])) {
    result <- assess_coverage(source, rows, watch = ".pred",
                              outcome = if (is.data.frame(source)) "y")
    expect_identical(result$group[-1], "80+")
  }
})

test_that("a search among outlier tests counts the inliers alone", {
  rows <- transform(crossed_rows(), odd = y == "no" & a & b)
  result <- assess_coverage(data.frame(.outlier = rows$y == "no"), rows,
                            outlier = "odd", watch = ~ . - y, depth = 2)
  expect_false(any(result$short))
})

test_that("a search finds the deaths in flchain's youngest band", {
  skip_if_not_installed("survival")
  withr::local_seed(1)
  people <- survival::flchain
  part <- split(people, sample(rep_len(1:3, nrow(people))))
  model <- glm(death ~ age + sex + kappa + lambda, binomial, part[[1]])
  result <- assess_coverage(marginal(model, part[[2]], "sex"), part[[3]],
                            watch = ~ age + .label, depth = 2)
  found <- result[result$attribute == "age:.label", ]
  expect_match(found$group, "^<5.:1$", all = FALSE)
})

test_that("equalized() is assessed on its promises, each at its own level", {
  fit <- fit_hundred("equalized", groups = hundred_groups()["g"], n_labels = 2,
                     watch = ".label", group_alpha = list(g = c(b = 0.5)))
  rows <- data.frame(g = "b", y = rep(1:2, 5))
  scores <- matrix(rep(c(0, 200), c(6, 4)), 10, 2)
  result <- assess_coverage(fit, rows, predictions = scores)
  expect_identical(result$group, c("(all)", "b"))
  expect_equal(result$p_adjusted[2], sum(choose(10, 4:10)) / 2^10)
  labels <- assess_coverage(fit, rows, predictions = scores,
                            sensitive = ".label")
  expect_equal(labels$coverage, c(0.6, 0.6, 0.6))
})

test_that("a hidden group rests on the calibration of the groups it lies in", {
  # The lone row of "c" must not make luck of a gap in a fifth of "a".
  groups <- data.frame(g = c("c", rep(c("a", "b"), 500)))
  fit <- fit_scores("partial_equalized", as.double(1:1001), groups)
  rows <- data.frame(g = rep(c("a", "b"), each = 5000), y = 1,
                     h = 1:10000 <= 1000)
  result <- assess_coverage(fit, rows, watch = "h",
                            predictions = cbind(2000 * (1:10000 <= 170)))
  expect_output(print(result), "1 group is short.*h TRUE")
})
