test_that("cells are numbered alike, whether keys are multiplied or hashed", {
  withr::local_seed(1)
  for (largest in c(3L, 2000000000L)) {
    keys <- replicate(5, sample(c(1L, 2L, largest), 300, TRUE), FALSE)
    text <- do.call(paste, keys)
    cells <- cpp_number_cells(keys, 300L)
    expect_identical(cells$cell, match(text, unique(text)))
    expect_equal(cells$first, which(!duplicated(text)))
  }
})

test_that("pooled groups add their totals, and their variances", {
  groups <- data.frame(n = c(10, 30, 5), weight = c(30, 10, 0),
                       missed_weight = c(3, 2, 0), n_effective = c(9, 25, 0))
  expect_equal(as.list(pool_groups(groups, c(1, 1, 1))),
               list(n = 45, weight = 40, missed_weight = 5,
                    n_effective = 1 / (0.75^2 / 9 + 0.25^2 / 25)))
})
