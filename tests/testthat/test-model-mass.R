test_that("lda and qda predict from a formula or a matrix", {
  skip_if_not_installed("MASS")
  for (fit in list(MASS::lda, MASS::qda)) {
    for (outcome in names(label_outcomes)) {
      labels <- label_outcomes[[outcome]]
      model <- fit(reformulate(c("x", "I(colour == 'red')"), outcome),
                   model_train)
      expect_predictions(model, predict(model, model_new)$posterior, labels)
      expect_info(model, as.symbol(outcome), labels)

      model <- fit(model_train[c("x", "z")], model_train[[outcome]])
      expected <- predict(model, model_new[c("x", "z")])$posterior
      expect_predictions(model, expected, labels)
      expect_info(model, NULL, labels)
    }
  }
})

test_that("lda recodes factors, and reports a level that it dropped", {
  skip_if_not_installed("MASS")
  model <- suppressWarnings(MASS::lda(model_formula("three"), without_label()))
  expect_predictions(model, predict(model, model_new)$posterior,
                     c("low", "high"))
  expect_info(model, quote(three), three_labels)
})

test_that("polr predicts ordered labels", {
  skip_if_not_installed("MASS")
  model <- MASS::polr(model_formula("three"), model_train)
  expect_predictions(model, predict(model, model_new, type = "probs"),
                     three_labels)
  expect_info(model, quote(three), three_labels)
})
