# What with_scale() does for width and for groups.
# Each split has 5,000 rows to train, 2,000 to calibrate and 10,000 to test.
#
#   Rscript scaled.R [splits]

library(afcp)
splits <- as.integer(c(commandArgs(trailingOnly = TRUE), 60)[1])

utils::data("CPS1988", package = "AER")
problems <- list(
  CPS1988 = list(
    data = CPS1988,
    formula = wage ~ education + experience + I(experience^2) + ethnicity +
      smsa + region + parttime,
    sensitive = ~ ethnicity + smsa + region + parttime +
      cut(education, c(-Inf, 11, 12, 15, Inf)) +
      cut(experience, c(-Inf, 9, 19, 29, Inf))
  ),
  diamonds = list(
    data = as.data.frame(ggplot2::diamonds),
    formula = price ~ carat + cut + color + clarity,
    sensitive = ~ cut + cut(carat, c(0, 0.5, 1, 1.5, Inf))
  )
)

one_split <- function(problem) {
  rows <- problem$data[sample(nrow(problem$data), 17000), ]
  part <- split(rows, rep(1:3, c(5000, 2000, 10000)))
  plain <- lm(problem$formula, part[[1]])
  scaled <- with_scale(plain, part[[1]])
  calibrate <- function(method, model) {
    method(model, part[[2]], problem$sensitive)
  }
  fits <- list(
    "marginal, plain" = calibrate(marginal, plain),
    "equalized, plain" = calibrate(equalized, plain),
    "marginal, scaled" = calibrate(marginal, scaled),
    "equalized, scaled" = calibrate(equalized, scaled)
  )
  as.data.frame(assess_coverage(fits, part[[3]]))
}

set.seed(1)
for (name in names(problems)) {
  runs <- do.call(rbind, replicate(splits, one_split(problems[[name]]),
                                   simplify = FALSE))
  means <- aggregate(cbind(n, coverage, size) ~ method + attribute + group,
                     runs, mean)
  all <- means[means$group == "(all)", ]
  large <- means[means$n >= 0.05 * max(means$n), ]
  cat("\n", name, ": the worst group is among those of 5% or more\n", sep = "")
  print(data.frame(
    method = all$method, coverage = all$coverage,
    worst_group = tapply(large$coverage, large$method, min)[all$method],
    width = all$size
  ), digits = 3, row.names = FALSE)
  saved <- with(runs[runs$group == "(all)", ],
                size[method == "marginal, plain"] -
                  size[method == "equalized, scaled"])
  cat(sprintf("Width saved by both together: %.1f (se %.1f)\n", mean(saved),
              sd(saved) / sqrt(splits)))
}
