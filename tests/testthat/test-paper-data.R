# A source that is a file on this computer, holding "abc".
local_source <- function(frame = parent.frame()) {
  path <- withr::local_tempfile(.local_envir = frame)
  writeBin(charToRaw("abc"), path)
  path <- sub("^/?", "/", normalizePath(path, "/"))
  # The checksum is the one in RFC 1321.
  list(url = paste0("file://", path), md5 = "900150983cd24fb0d6963f7d28e17f72")
}

test_that("a missing data file is downloaded, once", {
  find <- paper_scripts()$find_data_file
  folder <- file.path(withr::local_tempdir(), "data")
  source <- local_source()
  expect_message(path <- find("a.data", folder, source), "Downloading")
  expect_equal(readChar(path, 10), "abc")
  expect_silent(find("a.data", folder, source))
})

test_that("a download that fails or is wrong leaves nothing behind", {
  find <- paper_scripts()$find_data_file
  folder <- withr::local_tempdir()
  source <- local_source()
  absent <- list(url = paste0(source$url, "-absent"), md5 = source$md5)
  wrong <- list(url = source$url, md5 = strrep("0", 32))
  suppressMessages({
    expect_error(find("a.data", folder, absent), "Get it from file:")
    expect_error(find("a.data", folder, wrong), "not the published file")
  })
  expect_length(list.files(folder), 0)
})

test_that("a file that is absent offline, or altered, is refused", {
  find <- paper_scripts()$find_data_file
  folder <- withr::local_tempdir()
  source <- local_source()
  expect_error(find("a.data", folder, source, download = FALSE),
               "is missing. Get it from file:")
  writeLines("abd", file.path(folder, "a.data"))
  expect_error(find("a.data", folder, source), "not the published file")
})

test_that("COMPAS is checked by shape, with or without repeated columns", {
  paper <- paper_scripts()
  path <- withr::local_tempfile()
  is_right <- function(header, row, n = 7214) {
    writeLines(c(header, rep(row, n)), path)
    paper$is_right_file(path, paper$data_files$`compas-scores-two-years.csv`)
  }
  header <- paste0("sex,age_cat,race,days_b_screening_arrest,c_charge_degree,",
                   "is_recid,decile_score,score_text")
  row <- "a,b,c,0,F,0,1,Low"
  expect_true(is_right(header, row))
  expect_true(is_right(paste0(header, ",decile_score"), paste0(row, ",1")))
  expect_false(is_right(header, row, n = 7213))
  expect_false(is_right(sub("race", "other", header), row))
})

test_that("label noise is uniform within 4, rounded and clipped", {
  set.seed(1)
  noisy <- paper_scripts()$add_label_noise(factor(rep("b", 4e4), letters[1:4]))
  expect_lt(max(abs(table(noisy) / 4e4 - c(3.5, 1, 1, 2.5) / 8)), 0.01)
})

test_that("only the hard group is thinned and given noise", {
  set.seed(2)
  data <- data.frame(id = 1:300, y = factor("a", c("a", "b")))
  rows <- paper_scripts()$biased_rows(data, "y", data$id > 100, 50)(150)
  expect_equal(anyDuplicated(rows$id), 0)
  expect_equal(sum(rows$id > 100), 50)
  expect_true(all(rows$y[rows$id <= 100] == "a"))
  expect_true(any(rows$y == "b"))
})

test_that("the Adult test rows are coded as the training rows are", {
  recode <- paper_scripts()$recode_adult_column
  expect_equal(recode(c("b", "c", "z"), rep(c("a", "b", "c"), c(17, 2, 1))),
               factor(c("b", "Others", "Others"), c("Others", "a", "b")))
  expect_equal(recode(c(15, 30), c(10, 20)), c(0.5, 2))
})
