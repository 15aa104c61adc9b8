# Installs afcp and what it needs, then runs it on real data:
#
#   Rscript tools/demo.R

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
root <- dirname(dirname(normalizePath(gsub("~+~", " ", script, fixed = TRUE))))
source(file.path(root, "tools", "setup.R"))

install_missing(needed_packages(root, c("survival", "htmltools")))
install_afcp(root, user_library())
library(afcp)

set.seed(1)
people <- survival::flchain
thirds <- rep_len(c("train", "calibration", "test"), nrow(people))
part <- split(people, sample(thirds))
model <- glm(death ~ age + sex + kappa + lambda, binomial, part$train)

fits <- list(
  marginal = marginal(model, part$calibration, ~ sex + bands(age)),
  equalized = equalized(model, part$calibration, c("sex", "age")),
  afcp = afcp(model, part$calibration, ~ sex + bands(age))
)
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
print(fits$equalized)
cat("\n")
print(fits$afcp)
print_by_group("Coverage of the test rows (target 0.90; one split, so noisy):",
               sprintf("%.3f", assessment$coverage))
print_by_group("Mean set size (1 is a definite answer, 2 is either outcome):",
               sprintf("%.2f", assessment$size))
