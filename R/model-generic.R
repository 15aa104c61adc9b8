# The generic through which every model is asked for its predictions.

#' Predictions of a fitted model, in one form
#'
#' The generic through which afcp asks any model for its predictions. Call it
#' to see what afcp sees, or add a method to support another kind of model.
#'
#' @section Supported models:
#'
# nolint start: line_length_linter.
#' | package | models | notes |
#' | --- | --- | --- |
#' | stats | `lm()`, `glm()` | On the response scale. A binomial model of counts or shares is a regression of the share of successes |
#' | survey | `svyglm()` | As `glm()` |
#' | lme4 | `lmer()`, `glmer()` | As `glm()`. A new group gets the population's prediction, with a warning if calibration had few such rows |
#' | quantreg | `rq()` | |
#' | mgcv, gam | `gam()`, `bam()` | As `glm()`; also mgcv's `multinom` and `ocat` families. A new group of a random effect is treated as for lme4 |
#' | nnet | `multinom()`, `nnet()` | |
#' | MASS | `lda()`, `qda()`, `polr()` | |
#' | rpart | `rpart()` | |
#' | ranger | `ranger()` | Labels need `probability = TRUE`, and quantiles `quantreg = TRUE` |
#' | randomForest | `randomForest()` | Probabilities are shares of votes |
#' | e1071 | `svm()` | Labels need `probability = TRUE` |
#' | kernlab | `ksvm()` | Labels need `prob.model = TRUE` |
#' | gbm | `gbm()` | With as many trees as its `predict()` would use |
#' | lightgbm | `lightgbm()`, `lgb.train()` | Labels as for xgboost. A factor is given as dummies, or as its codes, with a warning if they could count from 0 or from 1 |
#' | glmnet | `glmnet()`, `cv.glmnet()` | `glmnet()` needs a single `lambda`; `cv.glmnet()` uses `lambda.1se` |
#' | xgboost | `xgboost()`, `xgb.train()` | Labels are 0, 1, ... unless the model records their names; two are matched to the outcome's in order |
#' | caret | `train()` | Some methods need `classProbs = TRUE`. Quantiles from a ranger forest |
#' | parsnip, workflows, tune | `fit()`, `fit_xy()`, `last_fit()` | Quantiles from a ranger forest, or the quantile regression mode. A tailor also adjusts a forest's quantiles |
#' | mlr3 | a trained learner | Labels need `predict_type = "prob"` |
# nolint end
#'
#' For a survival model, see [at_horizon()].
#'
#' @section Predictors:
#'
#' Columns are found by name, and categories by their text. Some models know a
#' category only by its place among the levels, so a fit gives new rows the
#' levels of its calibration rows. For such a model, a level that calibration
#' lacked is an error, or a warning if it comes after all the others. So give
#' the calibration rows the same factor levels as the training rows.
#'
#' An offset is part of the prediction. Its columns must be in `new_data`.
#'
#' For a model fitted to a matrix, that matrix is rebuilt from its column names,
#' with the dummies and interactions that [model.matrix()] makes of the columns.
#' The one category without a dummy is taken as the baseline. A fit keeps the
#' baseline of its calibration rows, and [predict()][predict.afcp_fit] refuses
#' any other category that has no dummy. If the calibration rows had no baseline
#' category, it warns instead.
#'
#' If the training matrix had no column names, or the model forgets them as
#' `nnet(x, y)` does, `new_data` must hold it as a single matrix column. The
#' matrix is dense; xgboost reads the zeros of a sparse one as missing, so pass
#' a function for a booster that was trained on one.
#'
#' @section Adding a model:
#'
#' The quick way is to pass a `function(new_data)` in place of the model. To
#' support a whole class, write a method that takes `model`, `new_data` and
#' `...` and returns what is described under Value, as in the last example.
#'
#' @param model A fitted model, or a `function(new_data)`.
#' @param new_data A data frame that holds the model's predictors.
#' @param ... Passed to methods. For the `"cqr"` score afcp passes
#'   `quantiles`, a numeric vector of two increasing probabilities. A model
#'   that was fitted for other quantiles gives its nearest two.
#'
#' @return One row or value for each row of `new_data`, in order:
#'
#'   * for a classifier, a numeric matrix of probabilities, with a named
#'     column for each label;
#'   * for a regression, a numeric vector;
#'   * with `quantiles`, a numeric matrix with columns `lower` and `upper`.
#'
#'   A row is `NA` when a missing value stops the model from predicting it.
#'   The result of a function is returned as it is.
#'
#' @examples
#' model <- glm(am ~ wt, binomial, mtcars)
#' model_predictions(model, head(mtcars))
#'
#' model_predictions.loess <- function(model, new_data, ...) {
#'   as.vector(predict(model, new_data))
#' }
#' model_predictions(loess(dist ~ speed, cars), head(cars))
#' @export
model_predictions <- function(model, new_data, ...) {
  check_supplied(model)
  check_data_frame(new_data)
  load_column_classes(new_data)
  UseMethod("model_predictions")
}

#' @export
model_predictions.default <- function(model, new_data, ...) {
  with_model(model, {
    adaptor <- adapt(model)
    if (is.null(adaptor$predict)) {
      abort_afcp(
        c("Can't get predictions from {.arg model}, which is
           {show_object(model)}.",
          i = "Pass a function that returns probabilities or numbers, as in
               {.code function(new_data) predict(model, new_data,
               type = \"response\")}.",
          i = "See {.code ?model_predictions} for the supported models."),
        "model"
      )
    }
    quantiles <- requested_quantiles(list(...), adaptor$quantiles)
    predict_rows(adaptor, new_data, quantiles)
  })
}

#' @export
model_predictions.function <- function(model, new_data, ...) {
  with_context(model(new_data), "The function given as {.arg model} failed.",
               "model_predict")
}
