# The recipes. An experiment is a function of `find`, which gives the path of a
# data file. It returns its steps: lists of arguments for compare_methods(),
# with `encode` in place of a learner.

fixed_methods <- c("marginal", "partial_equalized", "exhaustive")

# The paper keeps a label when p >= alpha, and this package when p > alpha.
label_recipe <- list(
  methods = c(fixed_methods, "afcp", "afcp1", "afcp_tight", "afcp_groups"),
  alpha = 0.1 - 1e-9, score = "aps", by_label = c(FALSE, TRUE),
  train_share = 0.5, n_test = 500, repetitions = 100, encode = with_codes,
  network = list(preset = "paper")
)

# For outliers the paper's method is the tight one, so the other is the extra.
outlier_recipe <- list(
  formula = outlier ~ .,
  methods = c(as.list(c(fixed_methods, "afcp", "afcp1", "afcp_groups")),
              afcp_not_tight = function(...) afcp::afcp(..., tight = FALSE)),
  alpha = 0.1, score = "anomaly",
  train_share = 0.75, n_test = 500, repetitions = 30, encode = with_codes,
  network = list(preset = "paper", hidden = c(64, 64), batch_norm = TRUE,
                 dropout = 0.1, output = "logistic")
)

synthetic_attributes <- c("color", "age_group", "region")

steps_by_size <- function(recipe, sizes, ...) {
  changes <- list(...)
  recipe[names(changes)] <- changes
  stats::setNames(lapply(sizes, function(n) c(recipe, n = n)), sizes)
}

synthetic_outlier_steps <- function(sizes, blue_share) {
  force(blue_share)
  steps_by_size(
    outlier_recipe, sizes,
    data = function(n) {
      afcp::simulate_diagnosis(n, blue_share = blue_share, outliers = TRUE)
    },
    sensitive = synthetic_attributes, encode = with_synthetic_codes
  )
}

experiments <- list(
  synthetic = function(find) {
    steps_by_size(
      label_recipe, c(200, 500, 1000, 2000), formula = diagnosis ~ .,
      data = afcp::simulate_diagnosis, sensitive = synthetic_attributes,
      encode = with_synthetic_codes
    )
  },
  nursery = function(find) {
    steps_by_size(
      label_recipe, c(200, 500, 1000, 2000, 5000), formula = class ~ .,
      data = prepare_nursery(read_nursery(find("nursery.data"))),
      sensitive = c("parents", "children", "finance", "social", "health")
    )
  },
  compas = function(find) {
    steps_by_size(
      label_recipe, c(200, 300, 500, 1000), formula = score_text ~ .,
      data = prepare_compas(read_compas(find("compas-scores-two-years.csv"))),
      sensitive = c("c_charge_degree", "race", "age_cat", "sex")
    )
  },
  synthetic_outliers = function(find) {
    synthetic_outlier_steps(c(200, 500, 1000, 2000), blue_share = 0.1)
  },
  adult_outliers = function(find) {
    adult <- prepare_adult(read_adult(find("adult.data")),
                           read_adult(find("adult.test")))
    steps_by_size(
      outlier_recipe, c(200, 500, 1000, 2000),
      data = adult$data, test_data = adult$test_data,
      sensitive = c("workclass", "education", "marital_status", "occupation",
                    "relationship", "race", "sex", "native_country"),
      methods = c(outlier_recipe$methods, "afcp_plus")
    )
  },
  blue_share = function(find) {
    shares <- c(0.02, 0.05, 0.1, 0.2, 0.3, 0.5)
    steps <- lapply(shares, function(share) {
      synthetic_outlier_steps(1000, share)[[1]]
    })
    stats::setNames(steps, shares)
  }
)
