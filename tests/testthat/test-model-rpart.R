test_that("rpart predicts labels and numbers, even with missing values", {
  skip_if_not_installed("rpart")
  withr::local_seed(1)
  for (outcome in c("two", "three", "amount")) {
    labels <- label_outcomes[[outcome]]
    model <- rpart::rpart(model_formula(outcome), model_train)
    expect_predictions(model, predict(model, model_new), labels, own_na = TRUE)
    expect_info(model, as.symbol(outcome), labels)
  }
  gappy <- transform(model_new, x = NA_real_)
  expect_equal(model_predictions(model, gappy), unname(predict(model, gappy)))
})

test_that("rpart predicts when a level had no rows", {
  skip_if_not_installed("rpart")
  withr::local_seed(1)
  for (label in three_labels) {
    rows <- without_label(label)
    model <- rpart::rpart(three ~ x + colour, rows)
    same_tree <- rpart::rpart(three ~ x + colour, droplevels(rows))
    expect_equal(model_predictions(model, model_new),
                 bare_predictions(predict(same_tree, model_new),
                                  setdiff(three_labels, label)))
    expect_info(model, quote(three), three_labels)
  }
})
