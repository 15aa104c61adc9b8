# A way to train each supported model on `model_train`, for one of `outcomes`.
# `named` says whether the model records its outcome's name.
new_trainer <- function(packages, train, outcomes = c("two", "three", "amount"),
                        named = TRUE) {
  list(packages = packages, train = train, outcomes = outcomes, named = named)
}

glm_family <- function(y) {
  if (y == "amount") stats::Gamma("log") else stats::binomial()
}

glmnet_trainer <- function(name, ...) {
  families <- c(two = "binomial", three = "multinomial", amount = "gaussian")
  new_trainer("glmnet", named = FALSE, function(y) {
    getExportedValue("glmnet", name)(dummy_matrix(model_train),
                                     model_train[[y]], family = families[[y]],
                                     ...)
  })
}

smooth_formula <- function(y) {
  stats::reformulate(c("s(x)", "colour"), y, env = globalenv())
}

parsnip_spec <- function(y) {
  switch(y, two = parsnip::logistic_reg(), three = parsnip::multinom_reg(),
         amount = parsnip::linear_reg())
}

model_trainers <- list(
  lm = new_trainer("stats", outcomes = "amount", function(y) {
    stats::lm(model_formula(y), model_train)
  }),
  glm = new_trainer("stats", outcomes = c("two", "amount"), function(y) {
    stats::glm(model_formula(y), glm_family(y), model_train)
  }),
  mgcv = new_trainer("mgcv", outcomes = c("two", "amount"), function(y) {
    mgcv::gam(smooth_formula(y), glm_family(y), model_train)
  }),
  gam = new_trainer("gam", outcomes = c("two", "amount"), function(y) {
    withr::local_package("gam")
    gam::gam(smooth_formula(y), glm_family(y), model_train)
  }),
  multinom = new_trainer("nnet", outcomes = c("two", "three"), function(y) {
    nnet::multinom(model_formula(y), model_train, trace = FALSE)
  }),
  nnet = new_trainer("nnet", function(y) {
    nnet::nnet(model_formula(y), model_train, size = 2, decay = 0.1,
               linout = y == "amount", trace = FALSE)
  }, c("two", "amount")),
  lda = new_trainer("MASS", outcomes = c("two", "three"), function(y) {
    MASS::lda(model_formula(y), model_train)
  }),
  qda = new_trainer("MASS", outcomes = c("two", "three"), function(y) {
    MASS::qda(stats::update(model_formula(y), ~ x + z), model_train)
  }),
  polr = new_trainer("MASS", outcomes = "three", function(y) {
    MASS::polr(model_formula(y), model_train)
  }),
  rpart = new_trainer("rpart", function(y) {
    rpart::rpart(model_formula(y), model_train)
  }),
  ranger = new_trainer("ranger", function(y) {
    eval(bquote(ranger::ranger(.(model_formula(y)), model_train, num.trees = 20,
                               probability = y != "amount", num.threads = 1)))
  }),
  randomForest = new_trainer("randomForest", function(y) {
    randomForest::randomForest(model_formula(y), model_train, ntree = 20)
  }),
  svm = new_trainer("e1071", function(y) {
    e1071::svm(model_formula(y), model_train, probability = TRUE)
  }),
  glmnet = glmnet_trainer("glmnet", lambda = 0.01),
  cv.glmnet = glmnet_trainer("cv.glmnet", nfolds = 3, nlambda = 5),
  xgboost = new_trainer("xgboost", function(y) {
    rows <- xgboost::xgb.DMatrix(dummy_matrix(model_train),
                                 label = model_train[[y]], nthread = 1)
    xgboost::xgb.train(list(nthread = 1), rows, 5)
  }, "amount", named = FALSE),
  caret = new_trainer(c("caret", "rpart"), function(y) {
    caret::train(model_formula(y), model_train, method = "rpart",
                 tuneGrid = data.frame(cp = 0.01),
                 trControl = caret::trainControl("none"))
  }),
  parsnip = new_trainer(c("parsnip", "nnet"), function(y) {
    parsnip::fit(parsnip_spec(y), model_formula(y), model_train)
  }),
  workflows = new_trainer(c("workflows", "parsnip", "nnet"), function(y) {
    parsnip::fit(workflows::workflow(model_formula(y), parsnip_spec(y)),
                 model_train)
  }),
  mlr3 = new_trainer(c("mlr3", "rpart"), function(y) {
    rows <- model_train[c("x", "z", "colour", y)]
    if (y == "amount") {
      return(mlr3::lrn("regr.rpart")$train(mlr3::as_task_regr(rows, y)))
    }
    learner <- mlr3::lrn("classif.rpart", predict_type = "prob")
    learner$train(mlr3::as_task_classif(rows, y))
  }),
  mlp = new_trainer("afcp", outcomes = c("two", "three"), function(y) {
    fit_mlp(model_formula(y), model_train, epochs = 30)
  })
)
