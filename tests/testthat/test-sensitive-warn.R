fit_values <- function(values) {
  rows <- data.frame(g = rep(values, 30), y = 1:60)
  partial_equalized(numeric(60), rows, "g", outcome = "y")
}

test_that("values that look alike are pointed out", {
  twins <- list(
    c("Jos\u00e9", "Jose\u0301"), c("\u00c5land", "a\u030aland"),
    c("Vi\u1ec7t", "Vie\u0323\u0302t"), c("\ud55c", "\u1112\u1161\u11ab"),
    c("\uff2d", "M"), c("\uff11\uff10", "10"), c("\uff76\uff9e", "\u30ac"),
    c("Other.", "other"), c("Dr. ", "Dr")
  )
  for (pair in twins) {
    expect_warning(fit_values(pair), class = "afcp_warning_near_twins")
    fit <- fit_values(c(pair[1], "else"))
    expect_warning(predict(fit, data.frame(g = pair[2]), predictions = 0),
                   "did you\\s+mean", class = "afcp_warning_unseen_value")
  }
})

test_that("values that differ in a letter or a digit are not", {
  for (pair in list(c("a\u00f1o", "ano"), c("\u00e9", "\u00e8"), c("1.5", "15"),
                    c(".", "-"), c("NA", NA))) {
    expect_silent(fit_values(pair))
  }
})
