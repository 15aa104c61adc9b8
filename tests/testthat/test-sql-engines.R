# Every engine must give what R gives. R's own results are tested against the
# definitions elsewhere.

sql_methods <- list(
  list("marginal"),
  list("partial_equalized"),
  list("exhaustive"),
  list("afcp", test_level = 1),
  list("afcp", test_level = 1, max_attributes = 2, tight = TRUE),
  list("afcp_groups", test_level = 0.5),
  list("equalized", min_size = 1)
)

test_engines("equals R for every method and score", function(engine) {
  withr::local_seed(1)
  calibration <- sql_rows(200)
  rows <- new_sql_rows(300)
  table <- as_lazy(rows, engine)
  for (method in sql_methods) {
    for (score in names(sql_predictions)) {
      fit <- do.call(fit_sql_rows,
                     c(method, list(calibration, score, alpha = 0.2)))
      expect_equals_r(fit, rows, table, sql_predictions[[score]],
                      info = paste(toString(method), score))
    }
    fit <- do.call(fit_sql_rows, c(method, list(calibration, "lac"),
                                   alpha = 0.3, by_label = TRUE))
    expect_equals_r(fit, rows, table, sql_predictions$lac,
                    allow_empty = FALSE, info = toString(method))
  }
})

test_engines("decides as R and a hand count do", function(engine) {
  decide <- function(fit, table, predictions) {
    result <- predict(fit, table, predictions = predictions, type = "decision")
    result <- dplyr::collect(dplyr::select(result, "id", ".decision"))
    result$.decision[order(result$id)]
  }
  # The threshold is the largest of nine scores, which is 4.
  known <- data.frame(y = factor(rep("a", 9), c("a", "(refer)", "c")))
  fit <- marginal(cbind(c(4, numeric(8)), 9, 9), known, outcome = "y",
                  score = "precomputed")
  rows <- data.frame(s1 = c(4, 5, 1, 7, 6, 0, NA), s2 = c(5, 4, 9, 6, 8, 0, 1),
                     s3 = c(5, 9, 4, 5, 6, 0, 1))
  expect_identical(decide(fit, as_lazy(rows, engine), names(rows)),
                   c("a", "`(refer)`", "(refer)", "c", "a", "(refer)", NA))

  withr::local_seed(9)
  calibration <- sql_rows(200)
  rows <- new_sql_rows(300)
  table <- as_lazy(rows, engine)
  for (method in c("afcp", "equalized")) {
    fit <- fit_sql_rows(method, calibration, "lac", alpha = 0.4)
    p <- prediction_matrix(rows, sql_predictions$lac)
    in_r <- quietly(predict(fit, rows, predictions = p, type = "decision"))
    expect_identical(decide(fit, table, sql_predictions$lac),
                     as.character(in_r$.decision))
  }
})

test_engines("needs no weights, clusters or blind column", function(engine) {
  withr::local_seed(12)
  known <- transform(sql_rows(400), w = 1:4, home = rep(1:200, 2))
  rows <- new_sql_rows(200)
  rows$insured <- NULL
  table <- as_lazy(rows, engine)
  alphas <- stats::setNames(c(0.1, 0.3, 0.4), awkward$labels)
  settings <- list(list(alpha = 0.3, weights = "w", cluster = "home"),
                   list(alpha = 0.3, confidence = 0.8), list(alpha = alphas))
  for (setting in settings) {
    fits <- list(
      rlang::inject(fit_sql_rows("marginal", known, "lac", NULL, !!!setting)),
      rlang::inject(fit_sql_rows("equalized", known, "lac", c("insured", "age"),
                                 blind = "insured", !!!setting))
    )
    for (fit in fits) {
      expect_equals_r(fit, rows, table, sql_predictions$lac)
    }
  }
})

test_engines("gives one-sided bounds as R does", function(engine) {
  # The 9th of the nine residuals is 5, and of their negatives 3.
  table <- as_lazy(data.frame(p = c(10, NA), y = 14), engine)
  by_hand <- list(upper = c(-Inf, 15, 5), lower = c(7, Inf, 3))
  withr::local_seed(10)
  calibration <- sql_rows(200)
  rows <- new_sql_rows(100)
  many <- as_lazy(rows, engine)
  for (score in names(by_hand)) {
    fit <- marginal(numeric(9), data.frame(y = -3:5), outcome = "y",
                    score = score)
    ends <- added_columns(predict(fit, table, predictions = "p"))
    audit <- assess_coverage(fit, dplyr::filter(table, id == 1),
                             predictions = "p")
    expect_equal(c(ends[[1]][1], ends[[2]][1], audit$size), by_hand[[score]])
    expect_true(is.na(ends[[1]][2]) && is.na(ends[[2]][2]))

    for (columns in sql_predictions[c("residual", "scaled")]) {
      fit <- quietly(partial_equalized(prediction_matrix(calibration, columns),
                                       calibration, sql_sensitive, "y",
                                       score = score))
      expect_equals_r(fit, rows, many, columns)
      expect_equals_r(fit, rows, many, columns, limits = c(-1, 0.5))
    }
  }
})

test_engines("keeps a probability to the last bit", function(engine) {
  # Each group has one score, which is its threshold.
  p <- c(0, 2^-54, 2^-53, 1e-9, 0.1, 0.25, 0.3, 0.5, 0.5 + 2^-53, 0.7, 1)
  known <- data.frame(g = seq_along(p), y = factor("yes", c("no", "yes")))
  fit <- quietly(partial_equalized(cbind(yes = p), known, "g", "y",
                                   alpha = 0.5))
  rows <- expand.grid(g = seq_along(p), step = -5:5, ulps = -1:1)
  rows$p <- (p[rows$g] + rows$step * 2^-55) * (1 + rows$ulps * 2^-52)
  expect_equals_r(fit, rows, as_lazy(rows, engine), c(yes = "p"))
})

test_engines("writes many or deep thresholds as one list", function(engine) {
  withr::local_seed(11)
  make <- function(n) {
    groups <- matrix(sample(c("a", "b"), 18 * n, TRUE, c(0.9, 0.1)), n)
    data.frame(groups, s = stats::runif(n) + rowSums(groups[, 1:6] == "b"))
  }
  known <- make(1000)
  rows <- make(200)
  rows$X1[1:9] <- "unseen"
  table <- as_lazy(rows, engine)
  attributes <- paste0("X", 1:18)
  fit <- quietly(exhaustive(known$s, known, attributes, alpha = 0.4,
                            score = "anomaly"))
  expect_equals_r(fit, rows, table, "s")
  fit <- quietly(equalized(known$s, known, "X1", watch = attributes[2:9],
                           depth = 3, alpha = 0.3, score = "anomaly"))
  expect_gt(length(threshold_lookups(check_fit(fit))$lookups),
            most_tree_lookups)
  expect_equals_r(fit, rows, table, "s")

  deep <- Reduce(function(rest, name) {
    bquote(ifelse(.(as.symbol(name)) == "b", .(name), .(rest)))
  }, attributes, "none")
  fit <- quietly(exhaustive(known$s, known, stats::as.formula(call("~", deep)),
                            alpha = 0.4, score = "anomaly"))
  expect_equals_r(fit, rows, table, "s")
})

test_engines("reads .label and .pred as R does", function(engine) {
  withr::local_seed(2)
  calibration <- sql_rows(400)
  rows <- new_sql_rows(300)
  table <- as_lazy(rows, engine)
  for (score in setdiff(names(sql_predictions), "anomaly")) {
    sensitive <- if (score_tasks[[score]] == "labels") {
      ~ .label + .pred + I(.label == "it's"):insured + I(.label == .pred)
    } else {
      ~ .pred + insured
    }
    fit <- fit_sql_rows("equalized", calibration, score, sensitive,
                        watch = ~ age, alpha = 0.3, slack = 0)
    expect_equals_r(fit, rows, table, sql_predictions[[score]], info = score)
  }
})

# With so few rows, one more miss changes what is selected. A fit is kept if its
# states' thresholds and the marginal one come in an order not yet seen.
state_fits <- withr::with_seed(3, {
  orders <- character()
  # This one is rare: it keeps every score short of the marginal threshold.
  groups <- data.frame(a = c("y", "x", "x", "y", "y", "x", "y"),
                       b = c("u", "v", "v", "v", "v", "v", "u"))
  fits <- list(list("afcp", c(1, 0, 0, 0, 4, 0, 4), groups, labels = 1:2,
                    alpha = 0.4, test_level = 0.5, tight = TRUE))
  for (trial in 1:200) {
    groups <- data.frame(a = sample(c("x", "y"), 14, TRUE),
                         b = sample(c("u", "v"), 14, TRUE))
    arguments <- list("afcp", sample(0:6, 14, TRUE), groups, labels = 1:2,
                      alpha = 0.4, test_level = sample(c(0.3, 1), 1),
                      tight = trial %% 2 == 0)
    fit <- do.call(fit_scores, arguments)
    rule <- threshold_lookups(check_fit(fit))
    states <- do.call(rbind, lapply(rule$lookups, `[[`, "thresholds"))
    states <- states[rowSums(states != states[, 1]) > 0, , drop = FALSE]
    found <- paste(fit$tight, sign(states[, 1] - states[, 3]),
                   sign(states[, 1] - rule$marginal[1]),
                   sign(states[, 2] - rule$marginal[1]),
                   sign(states[, 3] - rule$marginal[1]), recycle0 = TRUE)
    if (!all(found %in% orders)) {
      orders <- union(orders, found)
      fits <- c(fits, list(arguments))
    }
  }
  fits
})

test_engines("follows thresholds that differ by state", function(engine) {
  rows <- expand.grid(a = c("x", "y", "z"), b = c("u", "v", "w"), s1 = -6:6,
                      s2 = c(0, 3, 4, 6), stringsAsFactors = FALSE)
  table <- as_lazy(rows, engine)
  expect_gt(length(state_fits), 8)
  for (arguments in state_fits) {
    expect_equals_r(do.call(fit_scores, arguments), rows, table,
                    c("1" = "s1", "2" = "s2"))
    expect_equals_r(do.call(fit_scores, c(arguments, task = "intervals")), rows,
                    table, c(lower = "s2", upper = "s1"))
  }
})

test_engines("finds the ends of intervals to the last bit", function(engine) {
  withr::local_seed(4)
  # Each group has one score, which is its threshold.
  reach <- c(0, 1, 2^-3, 1 - 2^-53, 0.1, -0.3, -1, 1e-17, 1e17,
             stats::rnorm(11) * 10^sample(-30:30, 11))
  rows <- data.frame(g = sample(20, 3000, TRUE))
  # These are near -reach, where the sum cancels, or near a power of two.
  rows$guess <- sample(c(-1, 1), 3000, TRUE) * abs(reach[rows$g]) *
    sample(c(0, 1, 0.5, 2, 3, 2^-53, 2^53, 1 / 3, 1e-20), 3000, TRUE) *
    (1 + sample(-3:3, 3000, TRUE) * 2^-52)
  rows$guess[1:500] <- 2^sample(-3:3, 500, TRUE) - reach[rows$g[1:500]]
  rows$low <- rows$guess - sample(0:2, 3000, TRUE) * abs(reach[rows$g])
  rows$spread <- sample(c(1, 2, 3, 1 - 2^-53, stats::rexp(20)), 3000, TRUE)
  table <- as_lazy(rows, engine)

  groups <- data.frame(g = 1:20, y = abs(reach))
  fit <- fit_scores("partial_equalized", reach, groups["g"],
                    task = "intervals", alpha = 0.5)
  expect_equals_r(fit, rows, table, c(lower = "low", upper = "guess"))
  fit <- quietly(partial_equalized(
    cbind(.pred = numeric(20), .scale = 1), groups, "g", "y", alpha = 0.5,
    score = "scaled"
  ))
  expect_equals_r(fit, rows, table, sql_predictions$scaled)
  expect_equals_r(fit, rows, table, sql_predictions$scaled,
                  limits = c(0.1, 2))
})

test_engines("gives NULL for an invalid prediction", function(engine) {
  rows <- data.frame(
    no = c(0.5, 1 + 1e-7, 0.3, 1.1, Inf, NaN, NA, 0.504, 0),
    yes = c(0.5, -1e-7, 0.3, -0.1, -Inf, 0.5, 0.5, 0.5, 1)
  )
  table <- as_lazy(rows, engine)
  p <- cbind(no = c(0.9, 0.8, 0.5), yes = c(0.1, 0.2, 0.5))
  # The threshold is the largest score, 0.5.
  fit <- marginal(p, data.frame(y = factor(rep("no", 3), colnames(p))),
                  outcome = "y", alpha = 0.25)
  result <- predict(fit, table, predictions = c(yes = "yes", no = "no"))
  expect_identical(added_columns(result), list(
    .in_no = c(1, 1, NA, NA, NA, NA, NA, 1, 0),
    .in_yes = c(1, 0, NA, NA, NA, NA, NA, 1, 1),
    .set_size = c(2, 1, NA, NA, NA, NA, NA, 2, 1)
  ))
  result <- predict(fit, table, predictions = "yes")
  expect_identical(added_columns(result)$.in_no,
                   c(1, 1, 1, NA, NA, 1, 1, 1, 0))

  fit <- quietly(marginal(cbind(.pred = 1, .scale = 1), data.frame(y = 1),
                          outcome = "y", score = "scaled"))
  result <- predict(fit, table, predictions = c("no", "yes"))
  expect_identical(added_columns(result)$.pred_upper,
                   c(Inf, NA, Inf, NA, NA, NA, NA, Inf, Inf))
})

test_engines("puts rows in the same groups as R", function(engine) {
  withr::local_seed(5)
  make <- function(n, ...) {
    draw <- function(values) sample(c(values, NA), n, TRUE)
    data.frame(
      x = draw(c(0, 0.1 + 0.2, 0.3, 1, 2.5, 1e5, -Inf, Inf, NaN)),
      k = draw(c(-1L, 0L, 1L, 3L, 7L)), flag = draw(c(TRUE, FALSE)),
      text = draw(c(awkward$groups, "1e+05", ...)),
      grade = factor(draw(c("low", "mid", "high")), c("low", "mid", "high"),
                     ordered = TRUE),
      day = as.Date("2024-02-27") + draw(0:6 * 20), s = stats::runif(n),
      born = as.Date("1960-01-01") + draw(0:40 * 300)
    )
  }
  calibration <- make(300)
  rows <- make(300, "unseen")
  table <- as_lazy(transform(rows, grade = as.character(grade)), engine)
  sensitive <- ~ x + k + flag + text + grade + day + factor(k) + bands(s) +
    bands(born) + I(k / 2 > 1) + I(1 / k > x) + I(abs(x - k) * 2 <= 2) +
    I(text %in% c("a\\'b\\", "O'Neil")) + I(k %in% c(1, NA)) + is.na(x) +
    I(!flag | x > 0.3) + I(flag & text != "NULL") + I(grade >= "mid") +
    I(day > "2024-03-18") + ifelse(flag, "yes", text) + I(-k + flag) +
    cut(x, c(0, 0.3, 1), include.lowest = TRUE) + grade:flag +
    cut(k, c(-Inf, 0.5, 3, Inf)) +
    cut(k, c(0, 1, 7), labels = FALSE, right = FALSE) +
    factor(k, c(0, 1, 3), c("none", "some", "some"))
  fit <- quietly(marginal(calibration$s, calibration, sensitive,
                          score = "anomaly"))
  query <- lazy_query(table)
  groups <- vapply(fit$attributes, function(attribute) {
    sql_choose(attribute_choice(query, attribute))
  }, "")
  found <- run_sql(query$con, query$dialect, render_query(
    query, c("id", paste0(groups, " AS g", seq_along(groups)))
  ))
  for (i in seq_along(groups)) {
    attribute <- fit$attributes[[i]]
    codes <- row_codes(quietly(code_attribute(attribute, rows, "new_data")))
    expect_identical(as.integer(found[order(found$id), i + 1]),
                     pmin(codes, count_groups(attribute) + 1L),
                     info = attribute$name)
  }
  if (engine != "Spark") {
    expect_equal(
      as.list(assess_coverage(fit, table, predictions = "s"))[1:8],
      as.list(quietly(assess_coverage(fit, rows, predictions = rows$s)))[1:8]
    )
  }
})

test_engines("counts the outcomes beyond the limits", function(engine) {
  fit <- marginal(numeric(9), data.frame(y = rep(2, 9)), outcome = "y",
                  score = "residual")
  table <- as_lazy(data.frame(p = 0, y = c(-1, 0, 1, 1.5)), engine)
  expect_warning(
    result <- assess_coverage(fit, table, predictions = "p", limits = c(0, 1)),
    "in 2 rows", class = "afcp_warning_beyond_limits"
  )
  expect_equal(result$coverage, 0.5)
})

test_engines("assesses as R does", function(engine) {
  withr::local_seed(6)
  calibration <- sql_rows(200)
  rows <- sql_rows(300)
  rows[[1]][1:9] <- "unseen"
  rows$is_odd <- rows$y > 2
  table <- as_lazy(rows, engine)
  for (score in names(sql_predictions)) {
    fit <- fit_sql_rows("partial_equalized", calibration, score, alpha = 0.2)
    assess <- function(new_data, predictions) {
      result <- quietly(assess_coverage(
        fit, new_data, predictions = predictions,
        by_label = fit$task == "labels",
        outlier = if (score == "anomaly") "is_odd"
      ))
      as.list(result)[names(result) != "median_size"]
    }
    predictions <- sql_predictions[[score]]
    expect_equal(assess(table, predictions),
                 assess(rows, prediction_matrix(rows, predictions)),
                 tolerance = 1e-12, info = score)
  }
})

test_engines("reads every number as the double that it was", function(engine) {
  withr::local_seed(7)
  x <- c(stats::runif(300), stats::rnorm(300) * 10^sample(-290:290, 300, TRUE),
         0.1, 2^31, -2^53, 1e9, 1e22, 1e23, Inf, -Inf)
  table <- as_lazy(data.frame(x), engine)
  query <- lazy_query(table)
  literal <- sql_case(seq_along(x), sql_number(x, query$dialect),
                      subject = "id")
  literal <- define_column(query, "value", literal)
  found <- run_sql(query$con, query$dialect,
                   render_query(query, c("id", literal)))
  expect_identical(found[order(found$id), 2], x)
})

if ("Spark" %in% sql_engines()) {
  test_that("Spark predicts each partition where it is, with no shuffle", {
    withr::local_seed(8)
    con <- sql_connection("Spark")
    path <- withr::local_tempfile()
    rows <- sql_rows(200)[-1]
    sparklyr::spark_write_parquet(as_lazy(rows, "Spark"), path)
    table <- sparklyr::spark_read_parquet(con, "scored", path, memory = FALSE)
    fit <- fit_sql_rows("equalized", rows, "lac", ~ insured + age + .label)

    result <- predict(fit, table, predictions = sql_predictions$lac)
    plan <- sparklyr::invoke(sparklyr::spark_dataframe(result), "%>%",
                             list("queryExecution"), list("executedPlan"),
                             list("toString"))
    expect_match(plan, "FileScan parquet")
    expect_no_match(plan, "Exchange")
    expect_equal(sparklyr::sdf_num_partitions(result), 2)
  })
}
