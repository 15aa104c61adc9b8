visits <- data.frame(g = rep(c("a", "b"), c(4, 2)), w = c(1, 2, 3, 0, 2, 6),
                     id = c(1, 1, 2, 3, 3, 4), y = c(0, 9, 0, 9, 0, 0))
ranges <- data.frame(.pred_lower = -1, .pred_upper = c(1, 1, 3, Inf, 1, 5))
assess_visits <- function(...) {
  assess_coverage(ranges, visits, outcome = "y", sensitive = "g", ...)
}

test_that("weighted figures are weighted means, and n counts the rows", {
  result <- assess_visits(weights = "w")
  expect_equal(
    columns_of(result, c("n", "coverage", "size", "infinite", "median_size")),
    list(n = c(6, 4, 2), coverage = c(12 / 14, 4 / 6, 1),
         size = c(58 / 14, 18 / 6, 40 / 8), infinite = c(0, 0, 0),
         median_size = c(4, 3, 6))
  )
  # All of "b" is covered, so its size is Kish's.
  expect_equal(result$n_effective[3], 8^2 / 40)
  expect_equal(result$conf_low[3], 0.025^(1 / 1.6))
  expect_equal(columns_of(assess_visits(weights = 10 * visits$w)),
               columns_of(result))
  expect_match(printed(result), "uses the weights in \"w\".*approximate")
})

test_that("rows that are all missed are worth no more than their clusters", {
  rows <- data.frame(id = rep(1:20, each = 8), y = "yes")
  sets <- cbind(yes = rows$id > 1, no = TRUE)
  assess <- function(...) {
    assess_coverage(sets, rows, outcome = "y", sensitive = ~ I(id == 1), ...)
  }
  expect_true(assess()$short[3])
  expect_equal(assess(cluster = "id")$p_adjusted[3], 3 * 0.1)
})

test_that("intervals are those of svyciprop(), for designs and for columns", {
  skip_if_not_installed("survey")
  api <- new.env()
  utils::data("api", package = "survey", envir = api)
  with_result <- \(rows) transform(rows, covered = abs(api00 - api99) <= 50)
  schools <- with_result(api$apiclus2)
  design_of <- function(...) survey::svydesign(weights = ~pw, ...)
  one_stage <- design_of(~dnum, data = with_result(api$apiclus1))
  designs <- list(
    survey::svydesign(~ dnum + snum, fpc = ~ fpc1 + fpc2, data = schools),
    design_of(~1, strata = ~stype, fpc = ~fpc,
              data = with_result(api$apistrat)),
    survey::as.svrepdesign(one_stage),
    subset(one_stage, api00 > 600),
    survey::calibrate(one_stage, ~stype, c(6194, 755, 1018)),
    clusters = design_of(~dnum, data = schools),
    weights = design_of(~1, data = schools)
  )
  for (i in seq_along(designs)) {
    design <- designs[[i]]
    rows <- design$variables
    sets <- data.frame(.pred_lower = rows$api99 - 50,
                       .pred_upper = rows$api99 + 50)
    assess <- function(...) {
      assess_coverage(sets, ..., outcome = "api00", sensitive = "stype")
    }
    result <- switch(names(designs)[i],
      clusters = assess(rows, weights = "pw", cluster = "dnum"),
      weights = assess(rows, weights = "pw"),
      assess(design)
    )
    for (j in which(result$coverage < 1)) {
      is_in <- j == 1 | rows$stype %in% result$group[j]
      expected <- survey::svyciprop(~covered, design[is_in, ], method = "beta")
      expect_equal(c(result$coverage[j], result$conf_low[j],
                     result$conf_high[j]),
                   unname(c(coef(expected), attr(expected, "ci"))))
    }
  }
})
