# The problems of coverage.R. Each gives a function that draws one split.

# Rows of the `attributes` and the outcome `y`, with the model's predictions in
# the column `p`. The first `n` calibrate, and the rest are the test rows.
as_split <- function(attributes, y, p, n) {
  rows <- data.frame(attributes, y = y)
  rows$p <- p
  list(calibration = rows[seq_len(n), ], test = rows[-seq_len(n), ],
       sensitive = names(attributes))
}

# draw(size) gives rows in random order. Up to 4,000 of them are test rows.
model_problem <- function(draw, formula, sensitive, learn, n_train, n) {
  function() {
    rows <- as.data.frame(draw(n_train + n + 4000))
    # Coded together, since a rare value can be absent from the training rows.
    x <- stats::model.matrix(formula, rows)
    y <- rows[[all.vars(formula)[1]]]
    train <- seq_len(n_train)
    p <- learn(x[train, ], y[train])(x[-train, ])
    as_split(rows[-train, sensitive], y[-train], p, n)
  }
}

shuffled <- function(data) {
  function(size) data[sample(nrow(data), min(size, nrow(data))), ]
}

learn_linear <- function(x, y) {
  beta <- stats::lm.fit(x, y)$coefficients
  function(x) drop(x %*% replace(beta, is.na(beta), 0))
}

learn_logistic <- function(x, y) {
  # Rare values separate the outcome perfectly, and glm.fit() warns of it.
  beta <- suppressWarnings(
    stats::glm.fit(x, y, family = stats::binomial())
  )$coefficients
  function(x) {
    p <- stats::plogis(drop(x %*% replace(beta, is.na(beta), 0)))
    matrix(c(1 - p, p), ncol = 2, dimnames = list(NULL, levels(y)))
  }
}

learn_multinomial <- function(x, y) {
  model <- nnet::nnet(x[, -1], nnet::class.ind(y), size = 0, skip = TRUE,
                      softmax = TRUE, rang = 0, trace = FALSE)
  function(x) stats::predict(model, x[, -1])
}

adult_problem <- function(adult) {
  sensitive <- setdiff(names(Filter(is.character, adult)), "income")
  adult$income <- factor(adult$income, c("<=50K", ">50K"))
  model_problem(shuffled(adult), income ~ . - fnlwgt - education_num, sensitive,
                learn_logistic, 5000, 2000)
}

# Every column is an attribute, with numbers in bands.
wide_adult_problem <- function(adult) {
  is_number <- vapply(adult, is.numeric, NA)
  adult[is_number] <- lapply(adult[is_number], afcp::bands)
  adult$income <- factor(adult$income, c("<=50K", ">50K"))
  model_problem(shuffled(adult), income ~ ., setdiff(names(adult), "income"),
                learn_logistic, 2000, 30000)
}

flchain_problem <- function() {
  people <- survival::flchain
  people$death <- factor(people$death)
  people$age_band <- cut(people$age, c(49, 59, 69, 79, Inf))
  model_problem(shuffled(people), death ~ age + sex + kappa + lambda,
                c("sex", "age_band"), learn_logistic, 2000, 2000)
}

compas_problem <- function(compas) {
  sensitive <- c("c_charge_degree", "race", "age_cat", "sex")
  compas <- compas[c(sensitive, "is_recid", "score_text")]
  compas$score_text <- factor(compas$score_text, c("Low", "Medium", "High"))
  model_problem(shuffled(compas), score_text ~ ., sensitive, learn_multinomial,
                2000, 2000)
}

nursery_problem <- function(draw) {
  sensitive <- c("parents", "children", "finance", "social", "health")
  model_problem(draw, class ~ ., sensitive, learn_multinomial, 1000, 1000)
}

diagnosis_problem <- function() {
  model_problem(afcp::simulate_diagnosis, diagnosis ~ .,
                c("color", "age_group", "region"), learn_multinomial, 250, 250)
}

wages_problem <- function() {
  utils::data("CPS1988", package = "AER", envir = environment())
  men <- get("CPS1988")
  men$schooling <- cut(men$education, c(-Inf, 11, 12, 15, Inf))
  men$career <- cut(men$experience, c(-Inf, 9, 19, 29, Inf))
  model_problem(
    shuffled(men),
    wage ~ education + experience + I(experience^2) + ethnicity + smsa +
      region + parttime,
    c("ethnicity", "smsa", "region", "parttime", "schooling", "career"),
    learn_linear, 5000, 2000
  )
}

# Eight fair coins are the attributes. The model is right on average, and its
# errors are `spread` times as large where the first two coins agree.
coins_problem <- function(n, spread) {
  function() {
    size <- n + 4000
    coins <- as.data.frame(matrix(stats::runif(8 * size) < 0.5, size))
    y <- stats::rnorm(size, sd = ifelse(coins$V1 == coins$V2, spread, 1))
    as_split(coins, y, numeric(size), n)
  }
}

# The k-th of 100 labels has a share in proportion to k^-1.2. The model sees a
# noisy signal of the true one, and gives the right probabilities.
long_tail_problem <- function() {
  labels <- sprintf("l%03d", 1:100)
  shares <- seq_along(labels)^-1.2
  strength <- 3
  function() {
    size <- 6000
    y <- sample(100, size, replace = TRUE, prob = shares)
    signal <- matrix(stats::rnorm(100 * size, strength * outer(y, 1:100, "==")),
                     size, dimnames = list(NULL, labels))
    odds <- exp(strength * signal) * rep(shares, each = size)
    as_split(data.frame(row.names = seq_len(size)), factor(labels[y], labels),
             odds / rowSums(odds), 2000)
  }
}
