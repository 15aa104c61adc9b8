# The sets whose members are the rows of the logical matrix `members`.
sets_with <- function(members) {
  labels <- colnames(members)
  data <- data.frame(y = factor(rep(labels[1], 9), labels))
  fit <- marginal(matrix(0, 9, length(labels)), data, outcome = "y",
                  score = "precomputed")
  predict(fit, data.frame(row = seq_len(nrow(members))),
          predictions = 1 - members)$.pred_set
}

members <- cbind(Flu = c(TRUE, FALSE, FALSE, NA, TRUE),
                 Asthma = c(TRUE, TRUE, FALSE, NA, TRUE))
sets <- sets_with(members)
text <- c("{Flu, Asthma}", "{Asthma}", "{}", NA, "{Flu, Asthma}")

test_that("sets print in braces, alone and in a tibble", {
  expect_identical(format(sets), text)
  expect_output(print(sets), "{Flu, Asthma} {Asthma}", fixed = TRUE)
  expect_output(print(tibble::tibble(sets)), "<set> *\n1 \\{Flu, Asthma\\}")
})

test_that("sets convert to text, a list and a matrix", {
  expect_identical(as.character(sets), text)
  expect_identical(as.matrix(sets), members)
  expect_identical(as.list(sets), list(c("Flu", "Asthma"), "Asthma",
                                       character(), NA_character_,
                                       c("Flu", "Asthma")))
  expect_identical(as.matrix(sets[0]), members[0, ])
  expect_identical(as.list(sets[0]), list())
})

test_that("any labels can be read back from a set", {
  withr::local_seed(1)
  awkward <- c("a", "a, b", "b", "", " a", "{", "`", "\\", "\\`", "x\ny", "NA",
               "a b", "s\u00fcd")
  for (labels in list(awkward, paste0("label", 1:70))) {
    members <- matrix(runif(40 * length(labels)) < 0.3, 40,
                      dimnames = list(NULL, labels))
    expect_identical(as.matrix(sets_with(members)), members)
  }
  expect_identical(format(sets_with(cbind("a, b" = TRUE, c = TRUE))),
                   "{`a, b`, c}")
})

test_that("set_contains() tests row by row, and recycles either side", {
  labels <- c("Flu", "Flu", "Asthma", "Flu", NA)
  expect_identical(set_contains(sets, labels), c(TRUE, FALSE, FALSE, NA, NA))
  expect_identical(set_contains(sets, factor(labels)),
                   c(TRUE, FALSE, FALSE, NA, NA))
  expect_identical(set_contains(sets, "Asthma"), members[, "Asthma"])
  expect_identical(set_contains(sets[2], c("Flu", "Asthma")), c(FALSE, TRUE))
  expect_identical(set_contains(sets[0], "Flu"), logical())
  expect_identical(
    set_contains(sets_with(cbind("2" = FALSE, "100000" = TRUE)), c(1e5, 2)),
    c(TRUE, FALSE)
  )
})

test_that("set_contains() says what is wrong", {
  expect_snapshot_condition(set_contains(sets, "flu"))
  expect_identical(quietly(set_contains(sets, "flu")),
                   c(FALSE, FALSE, FALSE, NA, FALSE))
  expect_snapshot_condition(set_contains(sets, c("Flu", "Flu")))
  expect_snapshot_condition(set_contains(sets, list("Flu")))
  expect_snapshot_condition(set_contains(text, "Flu"))
})

test_that("to base R a set is one string", {
  expect_false("Asthma" %in% sets[[2]])
  expect_identical(lengths(sets), rep(1L, 5))
  expect_identical(sets == "{}", text == "{}")
  expect_identical(c(sets, "a"), c(text, "a"))
  expect_identical(vctrs::vec_c("a", sets), c("a", text))
  expect_identical(summary(sets[c(1, 1, 5)]), c("{Flu, Asthma}" = 3L))
  expect_output(print(summary(predict_people(fit_people()))), "{no}",
                fixed = TRUE)
})

test_that("sets of different fits combine by label", {
  other <- sets_with(cbind(Cold = TRUE, Asthma = TRUE, Flu = c(TRUE, NA)))
  both <- c(sets, other)
  expect_identical(as.character(both), c(text, "{Flu, Asthma, Cold}", NA))
  expect_identical(set_contains(both, "Cold"),
                   c(FALSE, FALSE, FALSE, NA, FALSE, TRUE, NA))
  expect_snapshot_condition(vctrs::vec_cast(other, sets))

  # As when a table's writer joins the text and keeps the first labels.
  forced <- `attributes<-`(as.character(other), attributes(sets))
  expect_snapshot_condition(as.list(forced))
})

test_that("sets work in dplyr verbs", {
  skip_if_not_installed("dplyr")
  table <- tibble::tibble(id = 1:5, sets)
  expect_identical(dplyr::filter(table, set_contains(sets, "Flu"))$id,
                   c(1L, 5L))
  expect_identical(dplyr::arrange(table, -id)$sets, sets[5:1])
  expect_identical(dplyr::distinct(table, sets)$sets, sets[1:4])
  expect_identical(dplyr::count(table, sets, sort = TRUE)[1, ],
                   tibble::tibble(sets = sets[1], n = 2L))
  expect_identical(dplyr::bind_rows(table, table)$sets, sets[c(1:5, 1:5)])
  expect_identical(dplyr::semi_join(table, table[1, ], by = "sets")$id,
                   c(1L, 5L))
  grouped <- dplyr::group_by(table, id %% 2)
  expect_identical(dplyr::mutate(grouped, first = sets[1])$first,
                   sets[c(1, 2, 1, 2, 1)])
})

test_that("sets survive write.csv()", {
  path <- withr::local_tempfile(fileext = ".csv")
  utils::write.csv(tibble::tibble(sets, id = 1:5), path, row.names = FALSE)
  expect_identical(utils::read.csv(path), data.frame(sets = text, id = 1:5))
})

test_that("sets can be compared with sets, but not with a bare label", {
  sets <- new_pred_set(c("{0}", "{0, 1}", "{}", NA), c("0", "1"))
  for (label in list("1", 1, c("{0}", "0", NA, "1"))) {
    expect_error(sets == label, class = "afcp_error_bare_label")
    expect_error(label != sets, class = "afcp_error_bare_label")
  }
  expect_snapshot_condition(sets == "1")
  expect_identical(sets == "{0}", c(TRUE, FALSE, FALSE, NA))
  expect_identical("{0}" != sets, c(FALSE, TRUE, TRUE, NA))
  expect_identical(sets == sets[2], c(FALSE, TRUE, FALSE, NA))
  expect_identical(sets != "", c(TRUE, TRUE, TRUE, NA))
})

test_that("wide sets leave room for the names of the other columns", {
  members <- matrix(TRUE, 1, 30, dimnames = list(NULL, paste0("label", 1:30)))
  table <- tibble::tibble(.pred_set = sets_with(members), .set_size = 30L,
                          .protected = "none", .protected_any = "sex + age")
  for (width in c(70, 80, 100, 310)) {
    withr::local_options(width = width)
    expect_match(format(table)[2],
                 ".set_size .protected .protected_any", fixed = TRUE)
  }
  withr::local_options(width = 400)
  expect_match(format(table)[4], "label29, label30}", fixed = TRUE)
})

test_that("a tibble shortens sets that are too wide for it", {
  withr::local_options(width = 40)
  members <- rbind(rep(TRUE, 100), 1:100 <= 2, NA)
  colnames(members) <- paste0("label", 1:100)
  table <- tibble::tibble(set = sets_with(members), size = c(100L, 2L, NA))
  lines <- utils::capture.output(print(table))
  expect_match(lines[4], "^1 \\{label1, label2, \\+98 more\\} +100$")
  expect_match(lines[5], "^2 \\{label1, label2\\} +2$")
  expect_match(lines[6], "^3 NA +NA$")

  long <- cbind(c(TRUE, TRUE), c(TRUE, FALSE))
  colnames(long) <- c(strrep("a", 90), "b")
  expect_identical(shorten_sets(sets_with(long), 20),
                   c("{aaaa...aa, +1 more}", "{aaaaaaaa...aaaaaaa}"))
})

test_that("labels are spelt as saved sets have them", {
  labels <- c("a b", "", " a", "a ", "a \n", "a\n", "{", "}", "a,b", "`", "\\,")
  items <- c("a b", "``", "` a`", "`a `", "`a \n`", "a\n", "`{`", "`}`",
             "`a,b`", "`\\``", "`\\\\,`")
  saved <- structure(paste0("{", toString(items), "}"), labels = labels,
                     class = c("afcp_set", "vctrs_vctr", "character"))
  expect_identical(as.list(saved), list(labels))
  all_in <- matrix(TRUE, 1, 11, dimnames = list(NULL, labels))
  expect_identical(sets_with(all_in), saved)

  latin <- new_pred_set(iconv("{s\u00fcd}", "UTF-8", "latin1"), "s\u00fcd")
  expect_true(set_contains(latin, "s\u00fcd"))
})

test_that("text that is not a set is refused", {
  for (text in c("", "{", "Flu", "{Flu", "{Flu,Asthma}", "{`Flu}", "{`\\}")) {
    broken <- new_pred_set(text, colnames(members))
    expect_error(as.matrix(broken), class = "afcp_error_unknown_label")
    expect_error(set_contains(broken, "Flu"),
                 class = "afcp_error_unknown_label")
    expect_false(is.na(broken))
  }
})
