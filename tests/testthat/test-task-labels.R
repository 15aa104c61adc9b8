# The threshold is 90 at alpha = 0.1.
hundred <- function(labels) {
  rows <- data.frame(y = factor(labels[1], labels), g = rep("a", 99))
  marginal(matrix(1:99, 99, length(labels)), rows, outcome = "y",
           score = "precomputed")
}

test_that("a decision is the only label, the lowest score, or a referral", {
  fit <- hundred(c("no", "yes", "maybe"))
  scores <- rbind(c(90, 91, 91), c(95, 3, 95), c(1, 95, 2), c(1, 1, 1),
                  c(99, 98, 97), c(99, 95, 95), c(NA, 1, 1))
  rows <- data.frame(id = 1:7)
  expected <- tibble::tibble(.decision = factor(
    c("no", "yes", "(refer)", "(refer)", "maybe", "yes", NA),
    c("no", "yes", "maybe", "(refer)")
  ))
  expect_identical(predict(fit, rows, predictions = scores, type = "decision"),
                   expected)
  expect_identical(augment(fit, rows, predictions = scores, type = "decision"),
                   tibble::tibble(rows, expected))
  expect_identical(predict(fit, rows[0, , drop = FALSE], type = "decision"),
                   expected[0, ])
})

test_that("no label can be taken for a referral", {
  fit <- hundred(c("(refer)", "`(refer)`", "b"))
  scores <- rbind(c(1, 99, 99), c(99, 1, 99), c(99, 99, 1), 1)
  decided <- predict(fit, data.frame(id = 1:4), predictions = scores,
                     type = "decision")$.decision
  expect_identical(as.character(decided),
                   c("`(refer)`", "`\\`(refer)\\``", "b", "(refer)"))
})

test_that("decisions follow the sets, for every method and score", {
  set.seed(1)
  p <- prop.table(matrix(rexp(1800)^2, 600, dimnames = list(NULL, 1:3)), 1)
  rows <- data.frame(y = factor(apply(p, 1, \(x) sample(3, 1, prob = x))),
                     g = c("a", "b"))
  u <- runif(600)
  for (method in c(method_names, "equalized")) {
    for (score in c("lac", "aps", "raps", "saps", "ordinal")) {
      fit <- match.fun(method)(p, rows, "g", outcome = "y", score = score,
                               alpha = 0.3, by_label = score == "aps")
      ask <- function(type) {
        predict(fit, rows, predictions = p, u = u, type = type)
      }
      kept <- ask("matrix")
      lowest <- apply(nonconformity(p, score, u), 1, which.min)
      by_hand <- ifelse(rowSums(kept) == 0, lowest, max.col(kept, "first"))
      by_hand[rowSums(kept) > 1] <- 4L
      expect_identical(as.integer(ask("decision")$.decision), by_hand)
    }
  }
})

test_that("decisions need labels, and augment() gives no matrix", {
  rows <- data.frame(y = 1:30)
  fit <- marginal(numeric(30), rows, outcome = "y")
  expect_error(predict(fit, rows, predictions = rows$y, type = "decision"),
               class = "afcp_error_conflict")
  expect_error(augment(hundred("a"), rows, type = "matrix"),
               class = "afcp_error_argument")
})
