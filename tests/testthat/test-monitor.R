test_that("each period's figures are those of an audit of that period", {
  withr::local_seed(1)
  rows <- drifting_weeks()
  for (task in names(weekly_columns)) {
    fit <- weekly_fit(task)
    outlier <- if (task == "outliers") "is_odd"
    seen <- monitor_coverage(fit, rows, "week", outlier = outlier)
    rate <- if (task == "outliers") "fpr" else "coverage"
    expect_named(seen, c("period", "attribute", "group", "n", rate, "evidence",
                         "alarm", "target", "conf_low", "conf_high",
                         "n_effective"))
    audit <- assess_coverage(fit, rows[rows$week == 5, ], outlier = outlier)
    shared <- intersect(names(seen), names(audit))
    expect_equal(columns_of(seen[seen$period == 5, ], shared),
                 columns_of(audit, shared))
    expect_false(any(seen$alarm[seen$period < 4 | seen$group == "a"]))
    expect_true(all(seen$alarm[seen$period > 5 & seen$group == "b"]))
  }
})

test_that("an alarm is raised at one over false_alarm, and stays raised", {
  withr::local_seed(1)
  fit <- weekly_fit()
  rows <- counted_weeks(c(10, 10, 20, 25, 30, rep(0, 12)), 100)
  for (false_alarm in c(0.5, 1e-4)) {
    seen <- monitor_coverage(fit, rows, "week", false_alarm = false_alarm)
    seen <- seen[seen$group == "a", ]
    first <- match(TRUE, seen$evidence >= 1 / false_alarm)
    expect_equal(seen$alarm, 1:17 >= first)
    expect_lt(seen$evidence[17], 1)
  }
})

test_that("each label in each group is held to its own rate", {
  withr::local_seed(1)
  fit <- weekly_fit("labels", alpha = c(no = 0.4, yes = 0.05))
  rows <- weekly_rows(2000, rep(1:5, each = 400))
  is_hard <- rows$site == "b" & rows$label == "yes"
  rows$yes[is_hard] <- 1.4 * rows$yes[is_hard]
  seen <- monitor_coverage(fit, rows, "week")
  last <- seen[seen$period == 5, ]
  expect_equal(last$group, c("no", "yes", "a:no", "a:yes", "b:no", "b:yes"))
  expect_equal(last$target, rep(c(0.6, 0.95), 3))
  expect_equal(last$alarm[-2], c(FALSE, FALSE, FALSE, FALSE, TRUE))

  seen <- monitor_coverage(weekly_fit("labels"), rows, "week", by_label = TRUE)
  expect_equal(seen$group[1:5], c("(all)", "no", "yes", "a", "b"))
})

test_that("every method can be monitored, and group_alpha sets a target", {
  withr::local_seed(1)
  rows <- drifting_weeks()
  for (method in c(afcp, afcp_groups, partial_equalized, exhaustive)) {
    seen <- monitor_coverage(weekly_fit(method = method), rows, "week")
    expect_equal(seen$alarm[seen$period == 8][-1], c(FALSE, TRUE))
  }
  fit <- weekly_fit(group_alpha = list(site = c(b = 0.3)))
  seen <- monitor_coverage(fit, rows[rows$week < 4, ], "week")
  expect_equal(seen$target, rep(c(0.9, 0.9, 0.7), 3))
  expect_false(any(seen$alarm))
})

test_that("a group's rows run from its first period on, empty or not", {
  withr::local_seed(1)
  rows <- rbind(weekly_rows(50, 1, "a"), weekly_rows(9, 2, "b"),
                weekly_rows(1, 3, "a"))
  seen <- monitor_coverage(weekly_fit(), rows, "week")
  expect_equal(seen$group, c("(all)", "a", rep(c("(all)", "a", "b"), 2)))
  expect_equal(seen$n, c(50, 50, 9, 0, 9, 1, 1, 0))
  expect_equal(is.na(seen$coverage), seen$n == 0)
  expect_equal(seen$evidence[c(4, 8)], seen$evidence[c(2, 5)])
})

test_that("a survey design brings its weights and clusters", {
  skip_if_not_installed("survey")
  withr::local_seed(1)
  fit <- weekly_fit()
  rows <- drifting_weeks()
  design <- survey::svydesign(~person, weights = ~w, data = rows)
  seen <- monitor_coverage(fit, design, "week")
  expect_equal(columns_of(seen), columns_of(
    monitor_coverage(fit, rows, "week", weights = "w", cluster = "person")
  ))
  first <- rows[rows$week == 1, ]
  expect_equal(seen$coverage[1], weighted.mean(
    abs(first$y) <= predict(fit, first)$.pred_upper, first$w
  ))
})

test_that("bad arguments are refused", {
  withr::local_seed(1)
  fit <- weekly_fit()
  rows <- weekly_rows(20, 1:20)
  refuses <- function(class, ...) {
    expect_error(monitor_coverage(...), class = paste0("afcp_error_", class))
  }
  refuses("argument", fit, rows, "week", false_alarm = 5)
  refuses("argument", fit, rows, rows$week)
  refuses("missing_column", fit, rows, "weak")
  refuses("formula", fit, rows, ~weak)
  refuses("no_rows", fit, rows[0, ], "week")
  rows$week[c(3, 7)] <- NA
  expect_snapshot_condition(monitor_coverage(fit, rows, "week"))
  expect_snapshot_condition(monitor_coverage(fit, rows))
})
