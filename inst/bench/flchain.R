# Coverage and set size by group on survival::flchain, over 100 random splits
# into thirds.
#
#   Rscript flchain.R

library(afcp)
source(system.file("bench", "splits.R", package = "afcp"))

people <- survival::flchain
people$age_band <- cut(people$age, c(49, 59, 69, 79, Inf),
                       c("50-59", "60-69", "70-79", "80+"))

set.seed(1)
results <- over_splits(100, c("sex", "age_band"), function() {
  thirds <- rep_len(c("train", "calibration", "test"), nrow(people))
  part <- split(people, sample(thirds))
  part$model <- glm(death ~ age + sex + kappa + lambda, binomial, part$train)
  part
})

print_by_group(results$groups, "coverage")
print_by_group(results$groups, "size")
cat("\nSplits in which afcp() protects each attribute\n")
print(c(table(results$protected)))
