group_sizes <- function(sensitive, ...) {
  data <- tibble::tibble(...)
  scores <- seq_len(nrow(data))
  audit <- tidy(marginal(scores, data, sensitive, score = "anomaly"))
  stats::setNames(audit$n, paste(audit$group))
}

test_that("a declared missing code is missing in a term", {
  skip_if_not_installed("haven")
  ages <- rep(c(30, 70, 70, 999), 5)
  for (age in list(haven::labelled_spss(ages, na_values = 999),
                   haven::labelled_spss(ages, na_range = c(900, Inf)))) {
    expect_equal(group_sizes(~ I(age > 65), age = age),
                 c("FALSE" = 5, "TRUE" = 10, "NA" = 5))
  }
})

test_that("a declared missing outcome or predictor is missing", {
  skip_if_not_installed("haven")
  declare <- \(x) haven::labelled_spss(replace(x, 2, 999), na_values = 999)
  model <- lm(log(amount) ~ x, model_train)
  expect_error(marginal(model, transform(model_new, amount = declare(amount))),
               "row 2", class = "afcp_error_missing_values")
  expect_equal(model_predictions(model, transform(model_new, x = declare(x))),
               replace(unname(predict(model, model_new)), 2, NA))
})

test_that("a term may compare a labelled column with its labels", {
  skip_if_not_installed("haven")
  codes <- rep(c(1, 2, 2, 9), 5)
  labels <- c(Male = 1, Female = 2, Refused = 9)
  columns <- list(
    haven::labelled(codes, labels),
    haven::labelled(paste(codes), stats::setNames(paste(labels), names(labels)))
  )
  for (sex in columns) {
    expect_equal(group_sizes(~ I(sex != "Male"), sex = sex),
                 c("FALSE" = 5, "TRUE" = 15))
    expect_equal(group_sizes(~ I(sex %in% c("Refused", "2")), sex = sex),
                 c("FALSE" = 5, "TRUE" = 15))
  }
  sex <- haven::labelled_spss(codes, labels, na_values = 9)
  expect_snapshot_condition(group_sizes(~ I(sex == "female"), sex = sex))
  expect_error(group_sizes(~ I(sex == "Refused"), sex = sex),
               class = "afcp_error_formula")

  fit <- exhaustive(1:20, tibble::tibble(sex), ~ I(sex == "Female"),
                    score = "anomaly")
  swapped <- tibble::tibble(sex = haven::labelled(1, c(Female = 1, Male = 2)))
  expect_error(predict(fit, swapped, predictions = 1), "other codes",
               class = "afcp_error_column_type")
})

test_that("a tagged NA with a label is a group of its own", {
  skip_if_not_installed("haven")
  tagged <- haven::tagged_na(c("a", "b", "c"))
  answer <- haven::labelled(c(rep(1, 10), rep(tagged, 1:3), NA),
                            c(Yes = 1, Refused = tagged[1], Unsure = tagged[2]))
  expect_mapequal(group_sizes("answer", answer = answer),
                  c(Yes = 10L, Refused = 1L, Unsure = 2L, "NA" = 4L))
})

test_that("a model gets a labelled column with its labels", {
  skip_if_not_installed("haven")
  label <- function(rows) {
    transform(rows, school = haven::labelled(as.double(colour),
                                             c(low = 1, mid = 2, high = 3)))
  }
  model <- lm(amount ~ haven::as_factor(school), label(model_train))
  expect_equal(model_predictions(model, label(model_new)),
               unname(predict(model, label(model_new))))
})

test_that("integer64 is read by its values, even before bit64 is loaded", {
  skip_if_not_installed("bit64")
  long <- bit64::as.integer64("9007199254740992") + rep(0:1, 5)
  expect_equal(group_sizes("id", id = long),
               c("9007199254740992" = 5, "9007199254740993" = 5))

  skip_without_processes()
  path <- withr::local_tempfile(fileext = ".rds")
  saveRDS(data.frame(y = bit64::as.integer64(5e9 - 1:19)), path)
  result <- callr::r(function(path) {
    fit <- afcp::marginal(rep(5e9, 19), readRDS(path), outcome = "y")
    stats::predict(fit, data.frame(x = 0), predictions = 0)$.pred_upper
  }, list(path), process_libraries())
  expect_equal(result, 18)
})

test_that("a Surv outcome is refused by name", {
  skip_if_not_installed("survival")
  rows <- data.frame(followup = survival::Surv(1:20, rep(1, 20)))
  expect_snapshot_condition(marginal(1:20, rows, outcome = "followup"))
})

test_that("a list column that nothing uses is no obstacle", {
  expect_equal(group_sizes(~ g, g = gl(2, 5), codes = lapply(0:9, seq_len)),
               c("1" = 5, "2" = 5))
})
