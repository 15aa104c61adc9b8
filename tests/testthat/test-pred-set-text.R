# Nine calibration rows give the threshold 0.9: a label needs probability 0.1.
ranked_fit <- function(labels = c("a", "b", "c, d"), ...) {
  p <- matrix(c(0.45, 0.45, 0.1), 9, 3, byrow = TRUE)
  p[-1, ] <- rep(c(0, 0, 1), each = 8)
  marginal(p, data.frame(y = factor(rep(labels[3], 9), labels)), outcome = "y",
           ...)
}
sets_from <- function(fit, p, ...) {
  rows <- data.frame(row = seq_len(nrow(p)))
  predict(fit, rows, predictions = p, ...)$.pred_set
}
ranked_from <- function(fit, p) {
  sets_from(fit, p, likeliest_first = TRUE)
}

p <- rbind(c(0.2, 0.3, 0.5), c(0.3, 0.7, 0), c(0.7, 0.3, 0), NA,
           c(0.25, 0.5, 0.25))
plain <- sets_from(ranked_fit(), p)
ranked <- ranked_from(ranked_fit(), p)
text <- c("{`c, d`, b, a}", "{b, a}", "{a, b}", NA, "{b, a, `c, d`}")

test_that("ranked sets list the likeliest label first, and ties by label", {
  expect_identical(as.character(ranked), text)
  expect_identical(as.list(ranked)[1:2], list(c("c, d", "b", "a"), c("b", "a")))
  expect_identical(as.matrix(ranked), as.matrix(plain))
  expect_identical(set_contains(ranked, "c, d"),
                   c(TRUE, FALSE, FALSE, NA, TRUE))
  expect_length(ranked_from(ranked_fit(), p[0, ]), 0)
})

test_that("sets are ranked by probability, or by precomputed score", {
  withr::local_seed(1)
  labels <- paste0(strrep("long name ", 1:300 %% 4), 1:300, strrep("x", 8))
  p <- matrix(stats::rexp(500 * 300)^4, 500, dimnames = list(NULL, labels))
  p <- p / rowSums(p)
  data <- data.frame(y = factor(labels[max.col(p)], labels, ordered = TRUE))
  for (score in c("lac", "aps", "raps", "saps", "ordinal", "precomputed")) {
    given <- if (score == "precomputed") -p else p
    fit <- marginal(given, data, outcome = "y", score = score)
    sets <- ranked_from(fit, given[, 300:1])
    kept <- as.matrix(sets)
    expect_gt(sum(kept), 500)
    expect_identical(as.list(sets), lapply(1:500, function(i) {
      names(sort(p[i, ][kept[i, ]], decreasing = TRUE))
    }))
  }
})

test_that("equality ignores the order", {
  expect_identical(ranked == plain, c(TRUE, TRUE, TRUE, NA, TRUE))
  expect_identical(ranked != ranked[2], c(TRUE, FALSE, FALSE, NA, TRUE))
  for (spelling in c("{a, b}", "{b, a}")) {
    expect_identical(ranked == spelling, c(FALSE, TRUE, TRUE, NA, FALSE))
  }
  expect_identical(vctrs::vec_match(ranked, plain), c(1L, 2L, 2L, 4L, 1L))
  expect_identical(is.na(ranked), is.na(text))
})

test_that("table() goes by the text, and loses no set", {
  expect_identical(table(ranked, dnn = "")[text[-4]],
                   table(text, dnn = "")[text[-4]])
})

test_that("ranked sets keep their order when they combine", {
  other <- sets_from(ranked_fit(c("z", "b", "a")), p[1, , drop = FALSE])
  expect_identical(as.character(c(other, ranked)), c("{z, b, a}", text))
  expect_identical(as.character(c(ranked, other)), c(text, "{a, b, z}"))
  both <- vctrs::vec_c(plain, ranked)
  expect_identical(as.character(c(other, both))[7:11], text)
  plain[1:5] <- ranked
  expect_identical(as.character(plain), text)
})

test_that("one column of probabilities ranks two labels", {
  data <- data.frame(y = factor(rep("no", 9), c("no", "yes")))
  fit <- marginal(c(0.9, rep(0, 8)), data, outcome = "y")
  expect_identical(as.character(ranked_from(fit, cbind(c(0.3, 0.5, 0.7)))),
                   c("{no, yes}", "{no, yes}", "{yes, no}"))
})

test_that("ranking is refused where there are no sets", {
  expect_error(sets_from(ranked_fit(), p, likeliest_first = NA),
               class = "afcp_error_argument")
  expect_error(
    sets_from(ranked_fit(), p, likeliest_first = TRUE, type = "matrix"),
    class = "afcp_error_conflict"
  )
  fit <- marginal(1:20, data.frame(y = 20:1), outcome = "y")
  expect_error(ranked_from(fit, cbind(1)), "likeliest_first",
               class = "afcp_error")
})
