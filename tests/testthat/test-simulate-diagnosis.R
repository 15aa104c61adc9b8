# Within four standard errors of the given chances.
expect_shares <- function(values, chances) {
  shares <- as.vector(table(values)) / length(values)
  allowed <- 4 * sqrt(chances * (1 - chances) / length(values))
  expect_length(shares, length(chances))
  expect_true(all(abs(shares - chances) <= allowed))
}

test_that("the columns are the same for any number of rows", {
  withr::local_seed(1)
  inputs <- c("color", "age_group", "region", paste0("x", 1:7))
  for (n in c(0, 1, 7)) {
    data <- simulate_diagnosis(n)
    expect_s3_class(data, "tbl_df")
    expect_named(data, c("diagnosis", inputs))
    expect_equal(nrow(data), n)
    expect_identical(lapply(data[1:4], levels), list(
      diagnosis = c("Skin cancer", "Diabetes", "Asthma", "Stroke", "Flu",
                    "Epilepsy"),
      color = c("Blue", "Grey"),
      age_group = c("<18", "18-24", "25-40", "41-65", ">65"),
      region = c("West", "East", "North", "South")
    ))
    variant <- simulate_diagnosis(n, outliers = TRUE)
    expect_named(variant, c("outlier", inputs))
    expect_type(variant$outlier, "logical")
  }
})

test_that("the inputs have the paper's distributions", {
  withr::local_seed(1)
  data <- simulate_diagnosis(20000)
  expect_shares(data$color, c(0.1, 0.9))
  expect_shares(data$region, rep(1 / 4, 4))
  expect_identical(as.integer(data$age_group), rep(1:5, 4000))
  for (numbers in data[5:11]) {
    expect_shares(cut(numbers, 0:5 / 5), rep(1 / 5, 5))
  }
  correlations <- cor(data.matrix(data[-1]))
  expect_lt(max(abs(correlations - diag(10))), 4 / sqrt(20000))
  for (share in c(0, 0.4, 1)) {
    expect_shares(simulate_diagnosis(5000, blue_share = share)$color,
                  c(share, 1 - share))
  }
})

test_that("the diagnosis follows the paper's tree", {
  withr::local_seed(1)
  data <- simulate_diagnosis(20000, blue_share = 0.5)
  sixth <- findInterval(data$x1, 0:6 / 6)
  blue <- data$color == "Blue"
  expect_identical(as.integer(data$diagnosis[!blue]), sixth[!blue])
  for (part in 1:6) {
    expect_shares(data$diagnosis[blue & sixth == part],
                  rep(c(part <= 3, part > 3), each = 3) / 3)
  }
})

test_that("outliers follow a coin if Blue, and mostly x1 if Grey", {
  withr::local_seed(1)
  data <- simulate_diagnosis(20000, blue_share = 0.5, outliers = TRUE)
  blue <- data$color == "Blue"
  high <- data$x1 >= 0.5
  expect_shares(data$outlier[blue & high], c(0.5, 0.5))
  expect_shares(data$outlier[blue & !high], c(0.5, 0.5))
  expect_shares(data$outlier[!blue & high], c(0.05, 0.95))
  expect_shares(data$outlier[!blue & !high], c(0.95, 0.05))
})

test_that("bad arguments are errors", {
  expect_error(simulate_diagnosis(), class = "afcp_error_argument")
  expect_error(simulate_diagnosis(2.5), class = "afcp_error_argument")
  expect_error(simulate_diagnosis(5, blue_share = 1.1),
               class = "afcp_error_argument")
  expect_error(simulate_diagnosis(5, 0.2), class = "afcp_error_dots")
})
