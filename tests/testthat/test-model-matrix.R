awkward_rows <- function() {
  rows <- model_new[c("x", "colour")]
  rows[["body mass"]] <- model_new$z
  rows[["caf\u00e9 hour"]] <- rep(c("09:00", "10:30", "{stop('x')}", "a"), 5)
  rows$colour2 <- rep(c("u", "v"), 10)
  rows$flag <- rows$x > 0
  rows$grade <- as.ordered(model_new$three)
  rows
}

test_that("a matrix is rebuilt as model.matrix() made it, row by row too", {
  rows <- awkward_rows()
  for (formula in c(~ ., ~ 0 + ., ~ x * colour + colour:flag + grade:x)) {
    expected <- model.matrix(formula, rows)
    expected <- expected[, rev(colnames(expected))]
    rownames(expected) <- NULL
    text <- replace(rows, "colour", list(as.character(rows$colour)))
    for (some in list(1:20, 1, 2, 3, integer())) {
      expect_equal(design_matrix(text[some, ], colnames(expected)),
                   expected[some, , drop = FALSE])
    }
  }
})

test_that("names that data.frame() repaired are still matched", {
  rows <- awkward_rows()
  expected <- as.matrix(data.frame(model.matrix(~ ., rows), row.names = NULL))
  expect_equal(design_matrix(rows, colnames(expected)), expected)
})

test_that("a missing category is missing in each of its dummies", {
  expect_equal(design_matrix(data.frame(g = c("b", NA)), c("gb", "gc")),
               cbind(gb = c(1, NA), gc = c(0, NA)))
})

test_that("a column that can't be rebuilt is refused", {
  columns <- colnames(dummy_matrix(model_new))
  expect_snapshot_condition(
    design_matrix(data.frame(x = 1, z = 1, colour = c("red", "blue", "Blue")),
                  columns)
  )
  for (absent in c("log(x)", "colour_depth", "colour", "x1")) {
    expect_error(design_matrix(model_new, c("z", absent)),
                 class = "afcp_error_model_columns")
  }
  expect_error(design_matrix(model_new, c(columns, "colour_depth")),
               class = "afcp_error_model_columns")
  expect_error(design_matrix(model_new, make.names(c(columns, "colourblue:x"))),
               class = "afcp_error_model_levels")
  for (grade in list("low", ordered(c("low", "mid")))) {
    expect_error(design_matrix(data.frame(grade), c("grade.L", "grade.Q")),
                 class = "afcp_error_model_levels")
  }
  expect_error(design_matrix(data.frame(age = c("<50", ">50")), "age.50"),
               class = "afcp_error_model_levels")
})

test_that("a fit takes only the baseline of its calibration rows", {
  skip_if_not_installed("glmnet")
  model <- glmnet::glmnet(dummy_matrix(model_train), model_train$amount,
                          lambda = 0.01)
  calibrated <- function(rows, asked = model) {
    marginal(asked, rows, outcome = "amount")
  }
  new <- function(colour) data.frame(x = 0, z = 0, colour)
  no_red <- model_new[model_new$colour != "red", ]
  fits <- list(calibrated(model_new), calibrated(no_red),
               calibrated(model_new, function(x) model_predictions(model, x)))
  for (fit in fits) {
    expect_equal(expect_silent(predict(fit, new("red")))$.pred, model$a0[[1]])
    expect_silent(predict(fit, new(factor("blue", c("blue", "unused")))))
    for (colour in list("Blue", c("blue", "pink"))) {
      expect_error(predict(fit, new(colour)), class = "afcp_error_model_levels")
    }
  }
  expect_snapshot_condition(predict(fits[[1]], new("Blue")))

  unsure <- calibrated(droplevels(no_red))
  expect_silent(predict(unsure, new("blue")))
  expect_warning(predict(unsure, new("red")),
                 class = "afcp_warning_assumed_baseline")
})
