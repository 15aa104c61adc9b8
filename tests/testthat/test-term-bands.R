test_that("bands() cuts at round numbers near the quantiles", {
  # The quintiles of 1 to 100 are at 21, 41, 61 and 81.
  expect_identical(levels(bands(1:100)),
                   c("<20", "20-39", "40-59", "60-79", "80+"))
  expect_identical(as.vector(table(bands(1:100))), c(19L, 20L, 20L, 20L, 21L))
  expect_identical(levels(bands(1:1000 / 1000, 2)), c("<0.5", "0.5+"))
  expect_identical(levels(bands(-149:150 / 100, 3)),
                   c("<-0.5", "-0.5 to <0.5", "0.5+"))
  expect_identical(levels(bands(c(rep(0, 90), 1:10 * 1000))),
                   c("<1000", "1000+"))
  days <- seq(as.Date("2020-01-05"), as.Date("2022-12-20"), "day")
  expect_identical(levels(bands(days, 3)),
                   c("<2021-01-01", "2021-01-01 to 2021-12-31", "2022-01-01+"))
})

test_that("every value is in the band that its name says", {
  withr::local_seed(1)
  for (i in 1:30) {
    x <- round(rnorm(200, pick(c(0, 5, 1e4)), 10^pick(-2:3)), pick(c(0, 2, 8)))
    result <- bands(c(x, NA, -Inf, Inf), pick(2:8))
    expect_identical(is.na(result), 1:203 == 201)
    starts <- sub("( to .*|(?<=[0-9])-.*|\\+)$", "", levels(result)[-1],
                  perl = TRUE)
    expect_identical(as.integer(result)[1:200],
                     findInterval(x, as.numeric(starts)) + 1L)
    expect_true(all(table(result[1:200]) > 0))
  }
})

test_that("in a formula the breaks are frozen, and the name is plain", {
  rows <- with_column(people_rows(100, seed = 1), "age", 1:100)
  fixed <- ~ cut(age, c(-Inf, 20, 40, 60, 80, Inf), right = FALSE)
  expected <- p_values_of(fit_people(rows, fixed))
  fit <- fit_people(rows, ~ bands(age))
  expect_identical(unique(tidy(fit)$attribute), "age")
  expect_identical(p_values_of(fit), expected)
  expect_identical(p_values_of(fit, newcomers[3, ])[1, ], expected[3, ])

  as_time <- function(data) with_column(data, "age", .POSIXct(data$age * 3600))
  by_time <- fit_people(as_time(rows), ~ afcp::bands(age, n = 2))
  expect_identical(tidy(by_time)$group, c("<1970-01-03", "1970-01-03+"))
  expect_identical(p_values_of(by_time, as_time(newcomers)),
                   p_values_of(fit_people(rows, ~ I(age >= 48))))
})

test_that("bands() refuses what it can't cut", {
  expect_error(bands(letters), class = "afcp_error_argument")
  expect_error(bands(1:10, 1), class = "afcp_error_argument")
  expect_error(fit_people(sensitive = ~ bands(sex)),
               class = "afcp_error_formula")
  expect_identical(bands(c(3, 3, NA)), factor(c("all", "all", NA)))
})

test_that("one huge value does not spoil the breaks", {
  expect_identical(levels(bands(c(1:99, .Machine$double.xmax))),
                   c("<20", "20-39", "40-59", "60-79", "80+"))
  expect_identical(levels(bands(c(1:199 / 200 + 1e-3, 1e20), 2)),
                   c("<0.5", "0.5+"))
  expect_length(levels(bands(c(-1, 1) * .Machine$double.xmax)), 2)
})

test_that("a few predicted numbers are cut between them", {
  # The residuals are 1 to 99 where 10 is predicted, and ten times that at 20.
  predicted <- rep(c(10, 20), each = 99)
  rows <- data.frame(y = predicted + c(1:99, 1:99 * 10))
  fit <- equalized(predicted, rows, ".pred", "y", score = "residual")
  expect_identical(tidy(fit)$group, c("<15", "15+"))
  expect_silent(
    result <- predict(fit, rows[1:4, , drop = FALSE], type = "threshold",
                      predictions = c(9.9, 10.1, 19.9, 20.1))
  )
  expect_equal(as.vector(result), c(90, 90, 900, 900))
})

test_that("numbers that repeat are put in order as any others are", {
  set.seed(1)
  x <- sample(c(-2.5, 0, 1:300, NA, NaN, Inf, -Inf), 5000, TRUE)
  for (column in list(x, .Date(x), c(x, runif(600)), c(runif(600), x))) {
    numbers <- as.double(column)
    expect_identical(sorted_numbers(column), sort(numbers[is.finite(numbers)]))
  }
})
