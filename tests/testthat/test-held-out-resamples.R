rows <- withr::with_seed(1, noisy_rows(60))
whole <- lm(y ~ x, rows)
train_lm <- function(formula, data, ..., control = list("cv", 3)) {
  set.seed(1)
  control <- do.call(caret::trainControl, c(control, savePredictions = "final"))
  suppressPackageStartupMessages(
    caret::train(formula, data, method = "lm", trControl = control, ...)
  )
}
saved_by <- function(trained) {
  trained$pred$pred[order(trained$pred$rowIndex)]
}

test_that("caret's saved predictions are those of the best setting", {
  skip_if_not_installed("caret")
  set.seed(1)
  trained <- suppressPackageStartupMessages(caret::train(
    y ~ x, rows, method = "knn", tuneGrid = data.frame(k = c(1, 15)),
    trControl = caret::trainControl("cv", 3, savePredictions = "all")
  ))
  best <- trained$pred[trained$pred$k == trained$bestTune$k, ]
  expect_equal(held_for(out_of_fold(trained), rows[best$rowIndex, ]), best$pred)
})

test_that("tune's results give a final model and its held-out predictions", {
  skip_if_not_installed("tune")
  set.seed(1)
  results <- tune::fit_resamples(
    workflows::workflow(y ~ x, parsnip::linear_reg()),
    getExportedValue("rsample", "vfold_cv")(rows, 3),
    control = tune::control_resamples(save_pred = TRUE, save_workflow = TRUE)
  )
  saved <- tune::collect_predictions(results)
  for (model in list(out_of_fold(results), out_of_fold(whole, results))) {
    expect_equal(held_for(model, rows[saved$.row, ]), saved$.pred)
    expect_equal(model_predictions(model, rows), unname(fitted(whole)))
  }
})

test_that("caret's predictions follow rows that were dropped or sorted", {
  skip_if_not_installed("caret")
  gappy <- transform(rows, x = replace(x, c(2, 30), NA), y = exp(y))
  trained <- train_lm(log(y) ~ x, gappy, na.action = na.omit)
  complete <- na.omit(gappy)
  sorted <- order(complete$y)
  for (data in list(NULL, gappy, complete, complete[sorted, ])) {
    model <- out_of_fold(trained, data = data)
    expect_equal(held_for(model, complete[sorted, ]), saved_by(trained)[sorted])
  }
  expect_error(marginal(out_of_fold(trained), gappy), "rows 2 and 30",
               class = "afcp_error_missing_values")
})

test_that("where caret keeps no rows, its saved outcomes check their order", {
  skip_if_not_installed("caret")
  trained <- train_lm(y ~ x, rows, control = list("cv", 3, returnData = FALSE))
  expect_equal(held_for(out_of_fold(trained, data = rows), rows),
               saved_by(trained))
  expect_error(out_of_fold(trained, data = rows[60:1, ]), "outcomes",
               class = "afcp_error_other_rows")
})

test_that("a resample's predictions for its own training rows are left out", {
  skip_if_not_installed("caret")
  trained <- train_lm(y ~ x, rows, control = list(
    index = list(a = 1:30, b = 31:60), indexOut = list(a = 1:60, b = 1:60)
  ))
  across <- c(predict(lm(y ~ x, rows[31:60, ]), rows[1:30, ]),
              predict(lm(y ~ x, rows[1:30, ]), rows[31:60, ]))
  expect_equal(held_for(out_of_fold(trained), rows), unname(across))

  saved <- data.frame(.pred = c(fitted(whole), across), .row = 1:60,
                      id = rep(c("Apparent", "Bootstrap1"), each = 60))
  expect_equal(held_for(out_of_fold(whole, saved), rows), unname(across))
  expect_error(out_of_fold(whole, saved[1:60, ]),
               class = "afcp_error_not_held_out")

  skip_if_not_installed("tune")
  splits <- lapply(list(1:60, 1:30, 31:60), function(training) {
    rsample::make_splits(list(analysis = training, assessment = 1:60), rows)
  })
  results <- tune::fit_resamples(
    workflows::workflow(y ~ x, parsnip::linear_reg()),
    rsample::manual_rset(splits, c("all", "first", "second")),
    control = tune::control_resamples(save_pred = TRUE, save_workflow = TRUE)
  )
  sorted <- rows[order(rows$y), ]
  for (model in list(out_of_fold(results),
                     out_of_fold(whole, results, data = sorted))) {
    expect_equal(held_for(model, rows), unname(across))
  }
})

test_that("resamples that split a cluster warn", {
  lapply(c("caret", "tune"), skip_if_not_installed)
  rows$person <- rep(1:12, each = 5)
  by_caret <- \(...) out_of_fold(train_lm(y ~ x, rows, control = list(...)))
  by_tune <- function(name, ...) {
    set.seed(1)
    out_of_fold(tune::fit_resamples(
      workflows::workflow(y ~ x, parsnip::linear_reg()),
      getExportedValue("rsample", name)(rows, ..., v = 3),
      control = tune::control_resamples(save_pred = TRUE, save_workflow = TRUE)
    ))
  }
  for (model in list(by_caret("cv", 3), by_caret("LOOCV"),
                     by_tune("vfold_cv"))) {
    expect_warning(marginal(model, rows, cluster = "person"), "cluster",
                   class = "afcp_warning_not_held_out")
  }
  for (model in list(by_caret(index = list(a = 1:30, b = 31:60)),
                     by_tune("group_vfold_cv", "person"))) {
    expect_silent(marginal(model, rows, cluster = "person"))
  }
})

test_that("a validation set's predictions may be those of the final model", {
  skip_if_not_installed("tune")
  set.seed(1)
  split <- getExportedValue("rsample", "initial_validation_split")(rows)
  results <- tune::fit_resamples(
    workflows::workflow(y ~ x, parsnip::linear_reg()),
    getExportedValue("rsample", "validation_set")(split),
    control = tune::control_resamples(save_pred = TRUE, save_workflow = TRUE)
  )
  expect_silent(marginal(out_of_fold(results), rows[split$val_id, ]))
})
