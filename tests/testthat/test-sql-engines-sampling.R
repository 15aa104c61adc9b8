sampled_rows <- function(n) {
  rows <- data.frame(g = sample(c("a", "b"), n, TRUE), p = runif(n),
                     site = sample(letters[1:4], n, TRUE),
                     w = sample(c(0, 0.5, 1, 3), n, TRUE),
                     home = paste0("h", sample(n / 3, n, TRUE)))
  # The model is poor at one site, which the fit knows nothing of.
  truth <- ifelse(rows$site == "a", 1 - rows$p, rows$p)
  transform(rows, label = ifelse(truth + rnorm(n) / 9 > 0.5, "yes", "no"),
            y = truth + rnorm(n) / 9, is_odd = p > 0.8 & site == "b")
}

for (engine in sql_engines()) {
  test_that(paste(engine, "weighs, clusters and judges luck as R does"), {
    withr::local_seed(1)
    known <- sampled_rows(600)
    rows <- sampled_rows(900)
    table <- as_lazy(rows, engine)
    fits <- list(
      equalized(known$p, known, "g", outcome = "label"),
      equalized(known$p, known, "g", outcome = "y"),
      equalized(known$p, known, "g", score = "anomaly")
    )
    samplings <- list(list(weights = "w", cluster = "home"), list(),
                      list(weights = "w"), list(cluster = "home"))
    for (fit in fits) {
      for (sampling in samplings[if (engine == "Spark") 1 else 1:4]) {
        assess <- function(new_data, predictions) {
          result <- rlang::inject(assess_coverage(
            fit, new_data, predictions = predictions, sensitive = "site",
            outlier = if (fit$task == "outliers") "is_odd", !!!sampling
          ))
          columns_of(result, setdiff(names(result), "median_size"))
        }
        in_r <- assess(rows, rows$p)
        expect_equal(assess(table, "p"), in_r)
        expect_identical(in_r$beyond_luck[2], fit$task != "outliers")
      }
    }
  })
}

test_that("bad weights and clusters are refused in a database too", {
  known <- data.frame(y = 1:20)
  fit <- marginal(numeric(20), known, outcome = "y")
  assess <- function(w = 1, id = 1:3, weights = "w") {
    table <- as_lazy(data.frame(y = 1:3, p = 0, w = w, home = id))
    assess_coverage(fit, table, predictions = "p", weights = weights,
                    cluster = "home")
  }
  for (w in list(c(1, NA, 1), c(1, -1, 1), c(1, Inf, 1), 0)) {
    expect_error(assess(w = w), class = "afcp_error_weights")
  }
  expect_error(assess(id = c(1, NA, 2)), class = "afcp_error_cluster")
  expect_error(assess(id = 7), class = "afcp_error_cluster")
  expect_error(assess(weights = 1:3), class = "afcp_error_argument")
})

test_engines("lets rows of weight 0 lack values", function(engine) {
  withr::local_seed(1)
  rows <- data.frame(p = runif(80), g = c("a", "b"), w = c(1, 2, 3, 0))
  rows$y <- as.double(runif(80) < rows$p)
  lacking <- rows
  lacking$y[c(4, 8)] <- lacking$p[c(8, 12)] <- NA
  table <- as_lazy(lacking, engine)
  for (score in c("lac", "residual")) {
    fit <- marginal(rows$p^2, rows, "g", outcome = "y", score = score)
    for (assess in c(assess_coverage, if (score == "lac") assess_decisions)) {
      expected <- assess(fit, rows, predictions = rows$p, weights = "w")
      # An interval counts its rows, and one with no prediction has no decision.
      same <- setdiff(names(expected), c("median_size", if (score == "lac") {
        c("conf_low", "conf_high")
      }))
      expect_equal(
        columns_of(assess(fit, table, predictions = "p", weights = "w"), same),
        columns_of(expected, same)
      )
    }
    expect_error(assess_coverage(fit, table, predictions = "p"),
                 class = "afcp_error_missing_values")
  }
})
