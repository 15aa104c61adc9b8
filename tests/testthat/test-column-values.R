expected <- literal_p_values()

# Each form at calibration must match each form in new rows.
expect_forms_agree <- function(forms) {
  recode <- function(data, form) {
    with_column(data, "region",
                form(match(data$region, c("east", "north", "south"))))
  }
  for (before in forms) {
    fit <- fit_people(recode(people, before))
    for (after in forms) {
      expect_silent(result <- p_values_of(fit, recode(newcomers, after)))
      expect_equal(result, expected)
    }
  }
}

test_that("every kind of data frame gives the same result", {
  skip_if_not_installed("dplyr")
  skip_if_not_installed("data.table")
  kinds <- list(identity, tibble::as_tibble, data.table::as.data.table,
                function(data) dplyr::group_by(data, sex), dplyr::rowwise)
  for (kind in kinds) {
    for (sensitive in list("region", ~ toupper(region))) {
      fit <- fit_people(kind(people), sensitive)
      expect_equal(p_values_of(fit, kind(newcomers)), expected)
      expect_s3_class(predict_people(fit, kind(newcomers)), exact = TRUE,
                      c("afcp_predictions", "tbl_df", "tbl", "data.frame"))
    }
  }
})

test_that("names may hold spaces and accents, in either encoding", {
  name <- "r\u00e9gion d'origine"
  rename <- function(data, name) {
    stats::setNames(data, c(name, "sex", "age", "true label", "p"))
  }
  for (given in c(name, iconv(name, "UTF-8", "latin1"))) {
    fit <- fit_people(rename(people, given), name, "true label")
    expect_equal(p_values_of(fit, rename(newcomers, name)), expected)
    expect_identical(predict_people(fit, rename(newcomers, given))$.protected,
                     rep(name, 12))
  }
  fit <- fit_people(rename(people, "home region"), ~ `home region`,
                    "true label")
  expect_equal(p_values_of(fit, rename(newcomers, "home region")), expected)
})

test_that("numbers match by their text, whatever their type", {
  expect_forms_agree(list(identity, as.double, as.character, factor, I,
                          function(x) factor(x, 4:1), ordered, cbind))
  expect_forms_agree(list(
    function(x) x * 1e5, function(x) x * 100000L, function(x) factor(x * 1e5),
    function(x) paste0(x, "00000")
  ))
  expect_forms_agree(list(function(x) x * 0.1, function(x) paste0("0.", x)))
  expect_forms_agree(list(function(x) -(x - 1), function(x) 1L - x))
})

test_that("print options change no match", {
  fit <- fit_people(with_column(people, "region", nchar(people$region) / 1e5))
  withr::local_options(OutDec = ",", scipen = -5, digits = 3)
  new <- with_column(newcomers, "region", nchar(newcomers$region) / 1e5)
  expect_equal(p_values_of(fit, new),
               literal_p_values(people$region == "east",
                                newcomers$region == "east"))
})

test_that("text matches across encodings, and dates match their text", {
  words <- c("\u00e9ast", "n\u00f6rth", "s\u00fcd")
  latin1 <- iconv(words, "UTF-8", "latin1")
  expect_forms_agree(list(
    function(x) words[x], function(x) latin1[x], function(x) factor(latin1[x]),
    function(x) ifelse(seq_along(x) %% 3 == 0, words[x], latin1[x])
  ))
  expect_forms_agree(list(function(x) as.Date("2020-01-01") + x - 1,
                          function(x) paste0("2020-01-0", x)))
  midnight <- as.POSIXct("2020-01-01", tz = "UTC")
  expect_forms_agree(list(
    function(x) midnight + (x - 1) * 3600,
    function(x) structure(midnight + (x - 1) * 3600, tzone = "Asia/Tokyo")
  ))
})

test_that("text in an undeclared encoding is refused", {
  skip_if(l10n_info()[["Latin-1"]])
  bytes <- rawToChar(as.raw(c(0x73, 0xfc, 0x64)))
  expect_snapshot_condition(fit_people(with_column(people, "region", bytes)))
})

test_that("a labelled attribute matches its labels and its codes", {
  skip_if_not_installed("haven")
  regions <- c(east = 1, north = 2, south = 3)
  labelled <- function(x) haven::labelled(as.double(x), regions)
  expect_forms_agree(list(labelled, identity))
  expect_forms_agree(list(
    labelled, function(x) names(regions)[x],
    function(x) haven::labelled(4 - x, 4 - regions)
  ))

  codes <- rep_len(1:2, 80)
  swapped <- haven::labelled(codes, c("2" = 1, "1" = 2))
  fit <- fit_people(with_column(people, "region", swapped))
  expect_snapshot_condition(
    predict_people(fit, with_column(newcomers, "region", 1))
  )
})

test_that("the outcome may have any type, and its levels any order", {
  expect_outcome <- function(y, labels, order = 1:2) {
    fit <- fit_people(with_column(people, "y", y),
                      model = probabilities_of(people, labels))
    expect_equal(
      predict_people(fit, predictions = probabilities_of(newcomers, labels),
                     type = "p_value"),
      `colnames<-`(expected, labels)[, order]
    )
  }
  is_yes <- people$y == "yes"
  expect_outcome(people$y, c("no", "yes"))
  expect_outcome(factor(people$y, c("yes", "unused", "no")), c("no", "yes"),
                 2:1)
  expect_outcome(is_yes, c("FALSE", "TRUE"))
  expect_outcome(as.integer(is_yes), c("0", "1"))
  expect_outcome(is_yes * 1e5, c("0", "100000"))
  expect_outcome(ifelse(is_yes, iconv("s\u00ed", "UTF-8", "latin1"), "no"),
                 c("no", "s\u00ed"))

  skip_if_not_installed("haven")
  labelled <- haven::labelled(2 - is_yes, c(yes = 1, no = 2))
  expect_outcome(labelled, c("no", "yes"), 2:1)
  expect_outcome(labelled, c("2", "1"), 2:1)
})

test_that("a column must hold one plain value for each row", {
  expect_snapshot_condition(
    fit_people(with_column(people, "region", as.list(people$region)))
  )
  odd_columns <- list(cbind(1:80, 1:80), people[1:2], complex(80),
                      structure(1:80, levels = "a", class = "factor"))
  for (column in odd_columns) {
    expect_error(fit_people(with_column(people, "region", column)),
                 class = "afcp_error_column_type")
  }
})
