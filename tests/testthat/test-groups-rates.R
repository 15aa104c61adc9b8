test_that("the test of luck is the tail of the beta-binomial distribution", {
  # With 99 calibration rows the miss rate is Beta(10, 90); so too with 105.
  tail <- sum(exp(lchoose(200, 35:200) + lbeta(10 + 35:200, 290 - 35:200) -
                    lbeta(10, 90)))
  expect_equal(luck_p_value(35, 200, c(99, 105), 0.1), c(tail, tail))
})

test_that("a shortfall's p-value is the binomial tail, however far out", {
  expect_equal(binomial_shortfall(c(0, 3, 0), c(10, 10, 0), 0.1),
               c(1, 1 - 0.9^10 - 0.9^9 - 45 * 0.01 * 0.9^8, NA))
  expect_equal(shortfall_p(1000, 1000, 0.1), 1000 * log(0.1))
})

test_that("the worst group is the most missed of those with 30 rows", {
  expect_equal(worst_group(c(0.1, 0.9, 0.3, NA), c(100, 29, 30, 50)), 3)
  expect_equal(worst_group(c(0.1, 0.9), c(100, 29), least = 1), 2)
  expect_true(is.na(worst_group(0.5, 29)))
  expect_true(is.na(worst_group(double(), double())))
})

test_that("a weighted median is the median of the repeated values", {
  x <- c(5, 1, Inf, 3)
  for (times in list(c(1, 1, 1, 1), c(1, 3, 0, 1), c(2, 1, 0, 1), 4:1)) {
    expect_identical(weighted_median(x, times / 7), median(rep(x, times)))
  }
})
