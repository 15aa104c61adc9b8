patients <- withr::with_seed(1, simulate_diagnosis(60))

quick_mlp <- function(formula = diagnosis ~ ., data = patients, ...) {
  withr::with_seed(1, fit_mlp(formula, data, hidden = 8, epochs = 2, ...))
}

test_that("predictions have a row for each case and a column for each label", {
  model <- quick_mlp(data = patients[patients$diagnosis != "Flu", ])
  labels <- levels(patients$diagnosis)
  chances <- predict(model, patients)
  expect_identical(colnames(chances), labels)
  expect_equal(rowSums(chances), rep(1, 60))
  expect_identical(predict(model, newdata = patients), chances)
  expect_identical(model_predictions(model, patients), chances)
  expect_identical(predict(model, patients, type = "class"),
                   factor(labels[apply(chances, 1, which.max)], labels))
  expect_identical(predict(model, patients[0, ]), chances[0, ])
  expect_identical(predict(model, patients[0, ], type = "class"),
                   factor(character(), labels))
})

test_that("model_info() gives the outcome and its labels", {
  model <- quick_mlp(round(10 * x1 + 2) %/% 5 * 5 ~ x2)
  expect_identical(
    model_info(model),
    new_model_info(outcome = quote(round(10 * x1 + 2) %/% 5 * 5),
                   env = globalenv(),
                   labels = c("0", "5", "10"), numeric = FALSE)
  )
})

test_that("a row's prediction depends on neither other rows nor the seed", {
  model <- quick_mlp(diagnosis ~ poly(x1, 2) + scale(x2) + region,
                     batch_norm = TRUE, dropout = 0.5)
  withr::local_seed(1)
  seed <- .Random.seed
  together <- predict(model, patients)
  expect_identical(.Random.seed, seed)
  for (rows in list(7, 60:1, c(3, 3, 59))) {
    expect_identical(predict(model, patients[rows, ]),
                     together[rows, , drop = FALSE])
  }
})

test_that("levels match by text, and columns by name", {
  changed <- rev(patients)
  changed$color <- as.character(changed$color)
  changed$region <- factor(changed$region, rev(levels(changed$region)))
  for (preset in c("default", "paper")) {
    model <- quick_mlp(preset = preset)
    expect_identical(predict(model, changed), predict(model, patients))
  }
})

test_that("the paper's preset takes factor codes and untouched numbers", {
  data <- patients[patients$region != "East", ]
  coded <- data
  coded[2:4] <- lapply(coded[2:4], as.integer)
  expect_identical(predict(quick_mlp(data = data, preset = "paper"), data),
                   predict(quick_mlp(data = coded, preset = "paper"), coded))
})

test_that("the default preset takes indicators and standardised numbers", {
  data <- data.frame(y = 1:3, x = c(10, 20, 30), same = 4, g = c("b", "a", "b"))
  coded <- data.frame(y = 1:3, x = -1:1, same = 0, a = c(0, 1, 0),
                      b = c(1, 0, 1))
  model <- quick_mlp(y ~ ., data)
  by_hand <- quick_mlp(y ~ ., coded, scale = FALSE)
  expect_identical(predict(model, data), predict(by_hand, coded))

  data$g <- "unseen"
  coded[c("a", "b")] <- list(1 / 3, 2 / 3)
  expect_warning(unseen <- predict(model, data),
                 class = "afcp_warning_unseen_level")
  expect_identical(unseen, predict(by_hand, coded))
})

test_that("a missing input gives a missing row and spares the others", {
  holed <- patients
  holed$x3[2] <- NA
  holed$region[5] <- NA
  for (preset in c("default", "paper")) {
    model <- quick_mlp(preset = preset)
    expected <- predict(model, patients)
    expected[c(2, 5), ] <- NA
    expect_identical(expect_silent(predict(model, holed)), expected)
    expect_identical(which(is.na(predict(model, holed, type = "class"))),
                     c(2L, 5L))
    expect_true(all(is.na(predict(model, transform(patients, x1 = NA)))))
  }
})

test_that("unseen levels draw one warning and still get a prediction", {
  odd <- transform(patients, color = "{Green}")
  for (preset in c("default", "paper")) {
    model <- quick_mlp(data = patients[patients$region != "East", ],
                       preset = preset)
    warnings <- capture_warnings(chances <- predict(model, odd))
    expect_length(warnings, 1)
    expect_match(warnings, "\\{Green\\}.*East")
    expect_false(anyNA(chances))
  }
})

test_that("a column that the formula removes is not needed", {
  model <- quick_mlp(diagnosis ~ . - x7)
  expect_identical(predict(model, patients[2:10]), predict(model, patients))
})

test_that("a network survives saveRDS() and captures no environment", {
  model <- quick_mlp(diagnosis ~ log(x1) + color, batch_norm = TRUE)
  path <- withr::local_tempfile()
  saveRDS(model, path)
  expect_identical(predict(readRDS(path), patients), predict(model, patients))

  references <- 0
  serialize(model, NULL, refhook = function(object) {
    references <<- references + 1
    NULL
  })
  expect_identical(references, 0)
})

test_that("a damaged or future network is refused", {
  model <- quick_mlp(batch_norm = TRUE)
  paths <- c(
    as.list(names(model)),
    lapply(names(model$weights), function(name) c("weights", name)),
    lapply(names(model$settings), function(name) c("settings", name)),
    lapply(names(model$inputs$x1), function(name) c("inputs", "x1", name)),
    lapply(names(model$inputs$color), function(x) c("inputs", "color", x))
  )
  for (path in paths) {
    for (value in list(NULL, NA)) {
      damaged <- model
      damaged[[path]] <- value
      expect_error(predict(damaged, patients), class = "afcp_error_damaged_fit")
    }
  }
  damaged <- model
  damaged$settings$hidden <- 1e9
  expect_error(print(damaged), class = "afcp_error_damaged_fit")
  model$format_version <- 2L
  expect_error(predict(model, patients), class = "afcp_error_format_version")
})

test_that("calibration says why it can't use a network", {
  expect_error(afcp(quick_mlp(), patients, "color", score = "cqr"),
               class = "afcp_error_model_quantiles")
  expect_error(afcp(quick_mlp(x1 > median(x1) ~ x2), patients, "color"),
               "as\\s+the\\s+outcome", class = "afcp_error_formula")
})
