# `fixtures/make-saved-networks.R` writes a file for each format. The expected
# values are a forward pass by hand through the weights as format 1 lays them
# out. A later format gets a test of its own, and this one stays.
saved_networks <- function(version) {
  readRDS(test_path("fixtures", paste0("saved-networks-", version, ".rds")))
}

# `inputs` has a column for each case. The biases follow the weights.
dense_by_hand <- function(parameters, inputs) {
  matrix(parameters, ncol = nrow(inputs) + 1) %*% rbind(inputs, 1)
}

new_rows <- data.frame(x = c(1, 4.5, 6, 12), g = c("b", "a", "b", "a"))

test_that("the networks of every format so far print and calibrate", {
  rows <- data.frame(x = rep(1:10, 2), g = rep(c("a", "b"), each = 10))
  rows$y <- cut(rows$x, c(0, 3, 7, 10), c("low", "mid", "high"))
  for (version in seq_len(mlp_format_version)) {
    for (network in saved_networks(version)) {
      expect_output(print(network), "30 rows")
      expect_s3_class(marginal(network, rows), "afcp_fit")
    }
  }
})

test_that("a softmax network of format 1 gives the right probabilities", {
  network <- saved_networks(1)$softmax
  parameters <- network$weights$parameters
  inputs <- with(new_rows,
                 rbind((x - 5.5) / sd(rep(1:10, 3)), g == "a", g == "b"))
  hidden <- pmax(dense_by_hand(parameters[1:16], inputs), 0)
  odds <- t(exp(dense_by_hand(parameters[17:31], hidden)))
  colnames(odds) <- c("low", "mid", "high")
  expect_equal(predict(network, new_rows), odds / rowSums(odds))
})

test_that("a logistic network of format 1 gives the right probabilities", {
  network <- saved_networks(1)$logistic
  parameters <- network$weights$parameters
  statistics <- network$weights$statistics
  inputs <- with(new_rows, rbind(log(x), match(g, c("a", "b"))))
  hidden <- pmax(dense_by_hand(parameters[1:12], inputs), 0)
  standard <- (hidden - statistics[1:4]) / sqrt(statistics[5:8] + 1e-5)
  hidden <- parameters[13:16] * standard + parameters[17:20]
  chance <- plogis(drop(dense_by_hand(parameters[21:25], hidden)))
  expect_equal(predict(network, new_rows),
               cbind("FALSE" = 1 - chance, "TRUE" = chance))
})
