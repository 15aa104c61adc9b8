# Coverage and set size on Adult as published, with all eight categorical
# attributes, over 40 splits: 5,000 rows to train, 2,000 to calibrate, and the
# rest to test.
#
#   Rscript adult.R <folder holding adult.data>

library(afcp)
source(system.file("bench", "splits.R", package = "afcp"))
source(system.file("paper", "read-data.R", package = "afcp"))

path <- file.path(commandArgs(trailingOnly = TRUE), "adult.data")
if (length(path) != 1 || !file.exists(path)) {
  stop("Give the folder that holds adult.data.", call. = FALSE)
}
adult <- read_adult(path)
sensitive <- setdiff(names(Filter(is.character, adult)), "income")

# Coded once, since a rare value can be absent from the training rows.
x <- stats::model.matrix(income ~ . - fnlwgt - education_num, adult)

set.seed(1)
results <- over_splits(40, sensitive, outcome = "income", function() {
  rows <- sample(nrow(adult))
  train <- rows[1:5000]
  # Rare values separate the outcome perfectly, and glm.fit() warns of it.
  beta <- suppressWarnings(stats::glm.fit(
    x[train, ], adult$income[train] == ">50K", family = binomial()
  ))$coefficients
  adult$p <- stats::plogis(drop(x %*% replace(beta, is.na(beta), 0)))
  list(model = function(new_data) cbind(">50K" = new_data$p),
       calibration = adult[rows[5001:7000], ], test = adult[rows[-(1:7000)], ])
})

groups <- results$groups
large <- groups[groups$n >= 0.05 * max(groups$n), ]
cat("\nGroups that hold 5% of the rows or more\n")
print_by_group(large, "coverage")

cat("\nThe worst of those groups, and the mean set size\n")
print(round(rbind(
  coverage = tapply(large$coverage, large$method, min),
  size = with(groups[groups$attribute == "(all)", ], tapply(size, method, mean))
), 3))
