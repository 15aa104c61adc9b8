odd_values <- list(
  NULL, NA, NA_character_, NaN, Inf, -1, 0, 0.5, 1e300, 2L, TRUE, "", "y",
  "{stop(\"x\")}", "\xff", character(), double(), c(a = 1, b = NA), letters,
  factor(c("a", NA)), Sys.Date(), I(0.1), matrix(0, 0, 0),
  matrix("a", 2, 2), matrix(0.5, 40, 2), array(0.5, c(40, 1, 1)), table(1:2),
  list(), list(NULL), list(a = 1, b = list()), pairlist(a = 1), emptyenv(),
  quote(y), quote(stop()), expression(1), ~1, ~., y ~ ., ~ stop(), sum,
  function() 1, function(...) NULL, function(...) stop("no"), data.frame(),
  people[0, ], people[1, ], unname(people), people[c(1, 1)],
  tibble::tibble(region = list(1), y = people[1, ]), methods::getClass("list")
)

# Things that claim a class without having its parts.
impostors <- function(classes) {
  unlist(lapply(classes, function(class) {
    list(structure(list(), class = class), structure(1, class = class))
  }), recursive = FALSE)
}

# A valid value for each required argument, found by the argument's name. A new
# export whose arguments have other names fails below until they are added.
valid_arguments <- function(name, class = NULL) {
  data <- people[1:40, ]
  learner <- function(formula, data) glm(factor(y) ~ p, binomial, data)
  model <- function(new_data) new_data$p
  values <- list(model = model, data = data, new_data = data, sensitive = "sex",
                 formula = y ~ p, n = 10, predictions = data$p, labels = "no",
                 learner = learner, file = "report.html")
  values$fit <- afcp(model, data, ~ sex + I(age > 40), "y")
  if (name == "as_sql") {
    skip_if_not_installed("dbplyr")
    values[c("con", "table", "predictions")] <-
      list(dbplyr::simulate_postgres(), "scored", "p")
  }
  values$sets <- predict(values$fit, data)$.pred_set
  options <- switch(name,
    fit_mlp = list(epochs = 1),
    cross_fit = list(folds = 2, progress = FALSE),
    out_of_fold = list(predictions = data$p),
    with_scale = list(outcome = "age"),
    compare_methods = list(learner = learner, methods = "marginal",
                           repetitions = 1, progress = FALSE),
    if (name %in% c(method_names, "equalized")) list(outcome = "y")
  )
  object <- if (!is.null(class)) {
    switch(class,
      afcp_fit = values$fit,
      afcp_set = values$sets,
      afcp_score = score_aps(),
      afcp_summary = summary(values$fit),
      afcp_predictions = predict(values$fit, data),
      afcp_assessment = assess_coverage(values$fit, data),
      afcp_held_out = cross_fit(age ~ p, data, lm, folds = 2, progress = FALSE),
      afcp_scaled_model = with_scale(lm(age ~ p, data), data),
      afcp_levels = assess_levels(values$fit, data, alpha = c(0.1, 0.2)),
      afcp_mlp = fit_mlp(y ~ p, data, epochs = 1),
      afcp_comparison = compare_methods(y ~ p, data, "sex", learner = learner,
                                        repetitions = 1, progress = FALSE)
    )
  } else if (name == "bands") {
    1:20
  }
  list(values = c(values, list(x = object, object = object)), options = options,
       is_method = !is.null(class))
}

# The problems met in calls of `fun` with one or two arguments made odd.
odd_call_problems <- function(fun, valid, odd_values, n_calls) {
  formals <- formals(fun)
  is_required <- vapply(formals, rlang::is_missing, NA)
  required <- setdiff(names(formals)[is_required], c("...", "newdata"))
  stopifnot(required %in% names(valid$values))
  arguments <- c(valid$values[required], valid$options)
  run <- function(arguments) {
    utils::capture.output(result <- do.call(fun, arguments, quote = TRUE))
  }
  suppressWarnings(run(arguments))

  # Only an object of its class can reach a method.
  targets <- setdiff(names(formals), if (valid$is_method) names(formals)[1])
  targets[targets == "..."] <- "other"
  n_calls <- min(n_calls, length(odd_values))
  picks <- replicate(length(targets), sample(length(odd_values), n_calls))
  unlist(Map(function(changed, picked) {
    if (runif(1) < 0.1) {
      changed <- c(pick(targets), changed)
      picked <- c(sample(length(odd_values), 1), picked)
    }
    arguments[changed] <- odd_values[picked]
    tryCatch(
      {
        suppressWarnings(run(arguments))
        NULL
      },
      afcp_error = function(error) NULL,
      error = function(error) {
        paste(toString(paste(changed, "= odd value", picked)),
              conditionMessage(error))
      }
    )
  }, rep(targets, each = n_calls), picks), use.names = FALSE)
}

# Set AFCP_ODD_CALLS to try more values for each argument.
expect_no_raw_errors <- function(fun, valid, label) {
  withr::local_seed(1)
  withr::local_pdf(NULL)
  withr::local_dir(withr::local_tempdir())
  classes <- c("afcp_fit", "afcp_set", "afcp_score", "lm", "formula")
  problems <- odd_call_problems(
    fun, quietly(valid), c(odd_values, impostors(classes)),
    as.integer(Sys.getenv("AFCP_ODD_CALLS", "4"))
  )
  expect_identical(problems, NULL, label = label)
}

test_that("the search finds an error that has no class", {
  valid <- list(values = list(n = 1), is_method = FALSE)
  expect_length(odd_call_problems(function(n) -n, valid, list("a"), 1), 1)
})

namespace <- asNamespace("afcp")

test_that("odd arguments to any export give a result or an afcp_error", {
  skip_if_not_installed("htmltools")
  # The rest are other packages' generics, whose methods are tried below.
  for (name in sort(intersect(getNamespaceExports(namespace), ls(namespace)))) {
    expect_no_raw_errors(namespace[[name]], valid_arguments(name), name)
  }
})

test_that("so do odd arguments to the methods of afcp's classes", {
  methods <- getNamespaceInfo(namespace, "S3methods")
  # registerS3method(), in another test, makes this a matrix of lists.
  methods <- matrix(unlist(methods[, 1:2]), ncol = 2)
  generics <- c("predict", "print", "summary", "tidy", "glance", "augment",
                "autoplot", "as.list", "as.matrix", "format")
  is_tried <- methods[, 1] %in% generics & startsWith(methods[, 2], "afcp_")
  # Only pillar calls this one.
  is_tried <- is_tried & methods[, 2] != "afcp_set_shaft"
  for (i in which(is_tried)) {
    name <- paste0(methods[i, 1], ".", methods[i, 2])
    expect_no_raw_errors(namespace[[name]],
                         valid_arguments(name, methods[i, 2]), name)
  }
})
