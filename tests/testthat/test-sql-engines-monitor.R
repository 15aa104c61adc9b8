test_engines("a monitor in a database gives what R gives", function(engine) {
  withr::local_seed(1)
  rows <- drifting_weeks()
  rows$text <- paste("week", 2 * rows$week)
  table <- as_lazy(rows, engine)
  for (task in names(weekly_columns)) {
    fit <- weekly_fit(task, alpha = switch(task, 0.1,
                                           labels = c(no = 0.2, yes = 0.1)))
    time <- switch(task, intervals = "week", labels = "text", ~ week * 0.5)
    seen <- function(rows, ...) {
      columns_of(monitor_coverage(
        fit, rows, time, ..., outlier = if (task == "outliers") "is_odd"
      ))
    }
    columns <- weekly_columns[[task]]
    expect_equal(seen(table, predictions = columns), seen(rows))
    expect_equal(
      seen(table, predictions = columns, weights = "w", cluster = "person"),
      seen(rows, weights = "w", cluster = "person")
    )
  }
  expect_error(
    monitor_coverage(fit, table, ~ ifelse(id > 3, week, NA),
                     predictions = "no"),
    "missing in 3 rows", class = "afcp_error_missing_values"
  )
})
