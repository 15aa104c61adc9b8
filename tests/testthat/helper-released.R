# Calls whose results each release must repeat. fixtures/make-released-calls.R
# saves what a release gave for them.
released_fits <- function(part) {
  in_base <- function(text) stats::as.formula(text, baseenv())
  classifier <- glm(in_base("y ~ x1 + color"), binomial, part$train)
  regression <- lm(in_base("amount ~ x1"), part$train)
  detector <- function(new_data) new_data$amount^2
  environment(detector) <- baseenv()
  rows <- part$calibration
  list(
    labels = equalized(classifier, rows, c("color", "x1"), watch = ".label"),
    intervals = afcp(regression, rows, c("color", "region")),
    outliers = afcp_groups(detector, rows, "color", score = "anomaly"),
    by_label = partial_equalized(classifier, rows, "color", by_label = TRUE),
    own_rate = equalized(regression, rows, "color", watch = "region",
                         group_alpha = list(color = c(Blue = 0.05))),
    marginal = marginal(regression, rows, "color", alpha = 0.2),
    exhaustive = exhaustive(regression, rows, c("color", "region"))
  )
}

# Each result is a bare list of columns.
released_results <- function(fits, part) {
  tables <- lapply(fits, function(fit) {
    assess <- function(fun, ...) {
      fun(fit, part$test, ..., outlier = if (fit$task == "outliers") "is_odd")
    }
    list(
      predict = predict(fit, part$test[1:40, ]),
      updated = predict(update(fit, alpha = 0.3), part$test[1:40, ]),
      tidy = tidy(fit), glance = glance(fit),
      assess = assess(assess_coverage, by_label = fit$task == "labels"),
      search = assess(assess_coverage, sensitive = "region",
                      watch = c("color", "x2"), depth = 2),
      levels = assess(assess_levels, alpha = c(0.1, 0.3))
    )
  })
  lapply(unlist(tables, recursive = FALSE), function(table) lapply(table, c))
}

# The figures in a report's table of groups, in the order of the page.
report_tables <- function(fit, rows) {
  file <- report_coverage(fit, rows, withr::local_tempfile())
  page <- paste(readLines(file, encoding = "UTF-8"), collapse = " ")
  table <- regmatches(page, regexpr("<table class=\"lines\".*?</table>", page,
                                    perl = TRUE))
  text <- gsub("<[^>]*>", " ", table)
  regmatches(text, gregexpr("[0-9][0-9.,]*%?", text))[[1]]
}
