flowers <- transform(iris, wide = ifelse(Sepal.Width > 3, "wide", "narrow"))
is_training <- seq_len(150) %% 3 == 0

test_that("butcher() shrinks a fit's model, and changes no result", {
  skip_if_not_installed("butcher")
  train <- function(rows) {
    ballast <- seq_len(1e5) + 0.5
    lm(Sepal.Length ~ Petal.Length, rows)
  }
  size <- function(x) length(serialize(x, NULL))
  training <- flowers[is_training, ]
  for (model in list(train(training), with_scale(train(training), training))) {
    fit <- afcp(model, flowers[!is_training, ], "wide")
    small <- butcher::butcher(fit)
    expect_s3_class(small, "afcp_fit")
    expect_lt(size(small$model$model$terms %||% small$model$terms), 1e4)
    expect_lt(size(small), size(fit))
    expect_identical(predict(small, flowers), predict(fit, flowers))
  }

  fit <- marginal(flowers$Sepal.Width, flowers, score = "anomaly")
  expect_identical(butcher::butcher(fit), fit)
})

test_that("vetiver is told what a fit needs", {
  skip_if_not_installed("vetiver")
  fit <- marginal(flowers$Sepal.Width, flowers, score = "anomaly")
  expect_error(vetiver::vetiver_model(fit, "sets"),
               class = "afcp_error_argument")
  expect_error(vetiver::vetiver_model(fit, "sets", save_prototype = FALSE),
               class = "afcp_error_no_predictions")
})

test_that("a fit behind vetiver answers as it does in R", {
  skip_without_processes()
  for (package in c("vetiver", "plumber", "httr", "httpuv", "MASS")) {
    skip_if_not_installed(package)
  }
  training <- flowers[is_training, ]
  models <- list(sets = MASS::lda(Species ~ Sepal.Length, training),
                 intervals = lm(Petal.Width ~ Sepal.Length, training))
  fits <- lapply(models, partial_equalized, flowers[!is_training, ], "wide")
  rows <- flowers[c(1, 51, 101, 119), c("Sepal.Length", "wide")]
  served <- Map(vetiver::vetiver_model, fits, names(fits),
                MoreArgs = list(save_prototype = rows))
  expect_true("afcp" %in% served$sets$metadata$required_pkgs)

  port <- httpuv::randomPort()
  ready <- withr::local_tempfile()
  server <- callr::r_bg(function(served, port, ready) {
    loadNamespace("afcp")
    api <- vetiver::vetiver_api(plumber::pr(), served$sets, path = "/sets")
    intervals <- vetiver::vetiver_api(plumber::pr(), served$intervals)
    api <- plumber::pr_mount(api, "/intervals", intervals)
    later <- getExportedValue("later", "later")
    later(function() file.create(ready))
    plumber::pr_run(api, "127.0.0.1", port, docs = FALSE)
  }, list(served, port, ready), process_libraries())
  withr::defer(server$kill())
  deadline <- Sys.time() + 120
  while (!file.exists(ready) && server$is_alive() && Sys.time() < deadline) {
    Sys.sleep(0.1)
  }
  expect_true(file.exists(ready))

  ask <- function(path, rows) {
    url <- sprintf("http://127.0.0.1:%d/%s", port, path)
    predict(vetiver::vetiver_endpoint(url), rows, httr::config(noproxy = "*"))
  }
  sets <- ask("sets", rows)
  expected <- predict(fits$sets, rows)
  expect_identical(sets$.pred_set, as.list(expected$.pred_set))
  expect_identical(sets$.set_size, expected$.set_size)
  expect_identical(ask("sets", rows[1, ])$.pred_set, sets$.pred_set[1])

  expect_identical(as.list(ask("intervals/predict", rows)),
                   as.list(predict(fits$intervals, rows)))
  unseen <- ask("intervals/predict", transform(rows[1, ], wide = "other"))
  expect_identical(as.numeric(unseen$.pred_upper), Inf)
})
