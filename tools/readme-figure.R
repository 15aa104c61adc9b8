# Draws the README's picture. With afcp installed, run from the package's root:
#   Rscript tools/readme-figure.R
# The data, split and model are those of vignette("afcp").
library(afcp)

people <- transform(
  survival::flchain,
  status = factor(death, 0:1, c("alive", "dead")),
  age_group = cut(age, c(49, 59, 69, 79, Inf),
                  c("50-59", "60-69", "70-79", "80+"))
)
set.seed(1)
roles <- rep_len(c("train", "calibration", "test"), nrow(people))
part <- split(people, sample(roles))
model <- glm(status ~ age + sex + kappa + lambda, binomial, part$train)

sensitive <- c("sex", "age_group")
result <- assess_coverage(
  list("marginal()" = marginal(model, part$calibration, sensitive),
       "afcp()" = afcp(model, part$calibration, sensitive)),
  part$test
)
sixties <- sprintf("%.0f%%", 100 * result$coverage[result$group == "60-69"])

plot <- autoplot(result) +
  ggplot2::labs(
    title = paste0("One threshold covers ", sixties[1], " of people in their ",
                   "sixties. afcp() covers ", sixties[2], "."),
    subtitle = "Prediction sets for death in survival::flchain, on test rows"
  )
png("man/figures/README-coverage.png", width = 7, height = 4, units = "in",
    res = 130)
print(plot)
invisible(dev.off())
