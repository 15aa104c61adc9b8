test_that("model_reads() finds the columns that a model needs or uses", {
  rows <- transform(model_train, rare = c("a", rep("b", 149)))
  columns <- c("x", "z", "colour", "rare")
  reads <- \(model) model_reads(model, rows, columns)
  expect_identical(reads(lm(amount ~ poly(x, 2) + colour, rows)),
                   c("x", "colour"))
  expect_identical(reads(with_scale(lm(amount ~ x, rows), rows, by = ~z)),
                   c("x", "z"))
  expect_identical(reads(\(new) new$x + runif(nrow(new))), "x")
  # This one would not fail without the column.
  expect_identical(reads(\(new) new$z + (new[["rare"]] %||% "b" == "a")),
                   c("z", "rare"))
  expect_identical(reads(rows$x), character())
})
