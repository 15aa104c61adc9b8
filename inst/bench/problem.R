# The benchmarks' problem: softmax probabilities, and attributes of 2, 5 and 4
# values, repeated when more are asked for.
make_rows <- function(n, n_labels = 6, n_attributes = 3) {
  p <- matrix(0, n, n_labels, dimnames = list(NULL, paste0("y", 1:n_labels)))
  total <- numeric(n)
  for (label in seq_len(n_labels)) {
    p[, label] <- exp(rnorm(n, sd = 2))
    total <- total + p[, label]
  }
  draw <- runif(n)
  y <- rep(1L, n)
  for (label in seq_len(n_labels)) {
    p[, label] <- p[, label] / total
    draw <- draw - p[, label]
    y <- y + (draw > 0)
  }
  attributes <- lapply(rep_len(c(2, 5, 4), n_attributes), function(k) {
    structure(sample.int(k, n, TRUE), levels = letters[1:k], class = "factor")
  })
  names(attributes) <- paste0("g", seq_len(n_attributes))
  y <- structure(pmin(y, as.integer(n_labels)), levels = colnames(p),
                 class = "factor")
  list(p = p, data = data.frame(attributes, y), sensitive = names(attributes))
}

# A test level of 1 always protects an attribute, which is the most work.
fit_rows <- function(rows, method = afcp::afcp, ...) {
  options <- if ("test_level" %in% names(formals(method))) list(test_level = 1)
  do.call(method, c(alist(rows$p, rows$data, rows$sensitive, "y"), options,
                    list(...)))
}

# A function that predicts `rows`.
predicting <- function(fit, rows, type = "matrix") {
  force(fit)
  force(rows)
  function() predict(fit, rows$data, predictions = rows$p, type = type)
}

# The usual problem, or one with ten times as much of something.
scaled_job <- function(scaled = "nothing", type = "matrix", ...) {
  size <- c(rows = 1e6, "calibration rows" = 1e4, labels = 6, attributes = 3)
  size[names(size) == scaled] <- 10 * size[names(size) == scaled]
  make <- function(n) make_rows(n, size[["labels"]], size[["attributes"]])
  rows <- make(size[["rows"]])
  structure(
    predicting(fit_rows(make(size[["calibration rows"]]), ...), rows, type),
    floor = function() rows$p <= 0.5
  )
}

scalings <- c("rows", "calibration rows", "labels", "attributes")
