test_that("quantreg gives the nearest two of its quantiles, or its median", {
  skip_if_not_installed("quantreg")
  model <- quantreg::rq(log(amount) ~ x + colour, c(0.1, 0.5, 0.9), model_train,
                        method = "fn")
  own <- predict(model, model_new)
  expect_predictions(model, own[, 2])
  colnames(own) <- c("lower", "", "upper")
  expect_predictions(model, own, quantile_columns, quantiles = c(0.05, 0.95))
  expect_info(model, quote(log(amount)))
  expect_error(
    marginal(quantreg::rq(amount ~ x, 0.9, model_train, method = "fn"),
             model_new, score = "cqr"),
    class = "afcp_error_model_quantiles"
  )
})
