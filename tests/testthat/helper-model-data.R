# Rows with an outcome of each kind. No factor's levels are in sorted order,
# and the first row has the last label, so a slip in any coding shows.
model_rows <- function(n, seed) {
  withr::local_seed(seed)
  colours <- c("red", "blue", "pale green")
  rows <- data.frame(x = rnorm(n), z = runif(n),
                     colour = factor(sample(colours, n, TRUE), colours))
  signal <- rows$x + c(0, 2, -2)[rows$colour] + rnorm(n)
  signal[1] <- 4
  rows$amount <- exp(signal / 3)
  rows$two <- factor(signal > 0, labels = c("well", "ill"))
  rows$three <- cut(signal, c(-Inf, -1, 1, Inf), c("low", "mid", "high"))
  rows
}

model_train <- model_rows(150, seed = 1)
model_new <- model_rows(20, seed = 2)

model_formula <- function(outcome) {
  stats::reformulate(c("x", "z", "colour"), outcome, env = globalenv())
}

dummy_matrix <- function(rows) {
  stats::model.matrix(~ x + z + colour, rows)[, -1]
}

both_labels <- function(second, labels = levels(model_train$two)) {
  matrix(c(1 - second, second), ncol = 2, dimnames = list(NULL, labels))
}

# Strips what predict() adds to its numbers, and orders columns as `labels`.
bare_predictions <- function(values, labels = NULL) {
  if (is.null(labels)) {
    return(as.vector(unlist(values, use.names = FALSE)))
  }
  values <- unclass(as.matrix(values))
  matrix(values[, labels], ncol = length(labels), dimnames = list(NULL, labels))
}

# Checks the whole contract of model_predictions() against `expected`, the
# model's own predictions for `model_new`. `own_na` is for a model that may
# predict a row with a missing value; `recodes`, one that records its levels.
expect_predictions <- function(model, expected, labels = NULL, own_na = FALSE,
                               recodes = TRUE, ...) {
  expected <- bare_predictions(expected, labels)
  expect_rows <- function(data, rows = seq_len(nrow(data))) {
    expect_equal(model_predictions(model, data, ...),
                 vctrs::vec_slice(expected, rows))
  }
  withr::local_seed(3)
  seed <- .Random.seed
  expect_rows(model_new)
  expect_identical(.Random.seed, seed)
  expect_rows(model_new[7, ], 7)
  expect_rows(model_new[0, ])
  expect_rows(tibble::as_tibble(model_new[c("colour", "z", "x")]))

  if (recodes) {
    recoded <- model_new
    recoded$colour <- factor(recoded$colour, c("unused", "pale green", "red",
                                               "blue"))
    expect_rows(recoded)
    recoded$colour <- as.character(recoded$colour)
    expect_rows(recoded[2, ], 2)
  }

  gappy <- model_new
  gappy$x[c(1, 5)] <- NA
  result <- model_predictions(model, gappy, ...)
  expect_equal(vctrs::vec_slice(result, -c(1, 5)),
               vctrs::vec_slice(expected, -c(1, 5)))
  if (!own_na) {
    expect_true(all(is.na(vctrs::vec_slice(result, c(1, 5)))))
  }
  expect_equal(model_predictions(model, gappy[5, ], ...),
               vctrs::vec_slice(result, 5))
}

expect_info <- function(model, outcome, labels = NULL) {
  expect_identical(
    model_info(model)[c("outcome", "labels", "numeric")],
    list(outcome = outcome, labels = labels, numeric = is.null(labels))
  )
}

two_labels <- levels(model_train$two)
three_labels <- levels(model_train$three)
label_outcomes <- list(two = two_labels, three = three_labels)

# Training rows in which the level "mid", or another, has no rows.
without_label <- function(label = "mid") {
  model_train[model_train$three != label, ]
}

# At alpha = 0.1, the margin from the 20 `errors` of `model_new` is the 19th.
expect_margin <- function(fit, errors) {
  result <- predict(fit, model_new[1, ])
  expect_equal(result$.pred_upper - result$.pred, sort(abs(unname(errors)))[19])
}

expect_quantiles <- function(model, own) {
  expect_equal(model_predictions(model, model_new, quantiles = c(0.05, 0.95)),
               cbind(lower = unname(own[, 1]), upper = unname(own[, 2])))
}

# The reply of a fit's vetiver API to some `json`, with no server between.
ask_api <- function(fit, json, template, ...) {
  served <- vetiver::vetiver_model(fit, "sets", save_prototype = template)
  request <- list(body = jsonlite::fromJSON(json), postBody = json)
  vetiver::handler_predict(served, ...)(request, new.env())
}
