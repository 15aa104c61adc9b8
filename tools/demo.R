# Installs afcp and what it needs, then runs it on real data:
#
#   Rscript tools/demo.R

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
root <- dirname(dirname(normalizePath(gsub("~+~", " ", script, fixed = TRUE))))
source(file.path(root, "tools", "setup.R"))

install_missing(needed_packages(root, "survival"))
install_afcp(root, user_library())
library(afcp)

set.seed(1)
people <- survival::flchain
people$age_band <- cut(people$age, c(49, 59, 69, 79, Inf),
                       c("50-59", "60-69", "70-79", "80+"))
thirds <- rep_len(c("train", "calibration", "test"), nrow(people))
part <- split(people, sample(thirds))
model <- glm(death ~ age + sex + kappa + lambda, binomial, part$train)

methods <- list(marginal = marginal, afcp = afcp, afcp_groups = afcp_groups,
                partial_equalized = partial_equalized, exhaustive = exhaustive)
fits <- lapply(methods, function(method) {
  method(model, part$calibration, sensitive = c("sex", "age_band"))
})
assessment <- assess_coverage(fits, part$test)

print_by_group <- function(title, values) {
  groups <- assessment[assessment$method == "afcp", ]
  table <- data.frame(groups[c("attribute", "group", "n")],
                      split(values, assessment$method)[names(fits)])
  cat("\n", title, "\n\n", sep = "")
  print(table, row.names = FALSE)
}

cat("\nWho died during follow-up? A logistic model of survival::flchain,",
    "whose", nrow(people), "people\nare split at random into thirds to train,",
    "calibrate and test.\n\n")
print(fits$afcp)
print_by_group("Coverage of the test rows (target 0.90; one split, so noisy):",
               sprintf("%.3f", assessment$coverage))
print_by_group("Mean set size (1 is a definite answer, 2 is either outcome):",
               sprintf("%.2f", assessment$size))
