# Test accuracy of fit_mlp(), with its defaults, against nnet::multinom().
# Fails if the network is more than two points behind on any data set.
#
#   Rscript mlp-accuracy.R <folder holding nursery.data and adult.data>

library(afcp)
source(system.file("paper", "read-data.R", package = "afcp"))

folder <- commandArgs(trailingOnly = TRUE)
if (length(folder) != 1 || !dir.exists(folder)) {
  stop("Give the folder that holds nursery.data and adult.data.", call. = FALSE)
}

with_factors <- function(data) {
  text <- vapply(data, is.character, logical(1))
  data[text] <- lapply(data[text], factor)
  data
}

split_accuracy <- function(formula, data) {
  rows <- sample(nrow(data), round(0.7 * nrow(data)))
  test <- data[-rows, ]
  truth <- as.character(test[[all.vars(formula)[1]]])
  models <- list(
    fit_mlp = fit_mlp(formula, data[rows, ]),
    multinom = nnet::multinom(formula, data[rows, ], trace = FALSE, maxit = 500)
  )
  vapply(models, function(model) {
    predicted <- suppressWarnings(predict(model, test, type = "class"),
                                  classes = "afcp_warning_unseen_level")
    100 * mean(as.character(predicted) == truth)
  }, numeric(1))
}

mean_accuracy <- function(formula, data, splits) {
  accuracy <- replicate(splits, split_accuracy(formula, with_factors(data)))
  difference <- accuracy["fit_mlp", ] - accuracy["multinom", ]
  c(splits = splits, rowMeans(accuracy), difference = mean(difference),
    se = stats::sd(difference) / sqrt(splits))
}

set.seed(1)
nursery <- read_nursery(file.path(folder, "nursery.data"))
adult <- read_adult(file.path(folder, "adult.data"))
results <- rbind(
  iris = mean_accuracy(Species ~ ., iris, splits = 50),
  nursery = mean_accuracy(class ~ ., nursery, splits = 3),
  adult = mean_accuracy(income ~ ., adult, splits = 3)
)
print(round(results, 2))
if (any(results[, "difference"] < -2)) {
  stop("fit_mlp() is more than two points behind.", call. = FALSE)
}
