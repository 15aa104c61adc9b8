# Cross-fitting against a half split, with 400 rows in all.
# Each repetition draws 400 rows, and tests on 2,000 others.
#
#   Rscript cross-fit.R [repetitions]

library(afcp)
repetitions <- as.integer(c(commandArgs(trailingOnly = TRUE), 100)[1])

people <- transform(survival::flchain, death = factor(death),
                    age_band = cut(age, c(49, 59, 69, Inf)))
utils::data("HealthInsurance", "CPS1988", package = "AER")
problems <- list(
  flchain = list(data = people, formula = death ~ age + sex + kappa + lambda,
                 sensitive = c("sex", "age_band"), family = binomial),
  HealthInsurance = list(
    data = transform(HealthInsurance, education = as.integer(education)),
    formula = insurance ~ age + gender + married + selfemp + family + region +
      education,
    sensitive = c("gender", "married", "selfemp"), family = binomial
  ),
  CPS1988 = list(
    data = CPS1988,
    formula = log(wage) ~ education + experience + smsa + region + parttime,
    sensitive = c("smsa", "region"), family = gaussian
  )
)

learners <- list(
  glm = function(formula, data, family) glm(formula, family, data),
  forest = function(formula, data, family) {
    do.call(ranger::ranger, list(
      formula, quote(data), probability = identical(family, binomial),
      num.trees = 100, num.threads = 1
    ))
  }
)

one_repetition <- function(problem, learner) {
  rows <- problem$data[sample(nrow(problem$data), 2400), ]
  few <- rows[1:400, ]
  half <- learner(problem$formula, few[1:200, ], problem$family)
  crossed <- cross_fit(problem$formula, few, learner, family = problem$family,
                       progress = FALSE)
  fits <- list(split = equalized(half, few[201:400, ], problem$sensitive),
               cross_fit = equalized(crossed, few, problem$sensitive))
  result <- assess_coverage(fits, rows[-(1:400), ])
  as.data.frame(result)[c("method", "attribute", "group", "coverage", "size")]
}

summarise_runs <- function(runs) {
  means <- aggregate(cbind(coverage, size) ~ method + attribute + group, runs,
                     mean)
  do.call(rbind, lapply(split(means, means$method), function(part) {
    is_all <- part$group == "(all)"
    own <- runs[runs$method == part$method[1] & runs$group == "(all)", ]
    data.frame(method = part$method[1], coverage = part$coverage[is_all],
               se = sd(own$coverage) / sqrt(nrow(own)),
               worst_group = min(part$coverage[!is_all]),
               size = part$size[is_all])
  }))
}

set.seed(1)
for (name in names(problems)) {
  for (learner in names(learners)) {
    runs <- suppressWarnings(do.call(rbind, replicate(
      repetitions, one_repetition(problems[[name]], learners[[learner]]),
      simplify = FALSE
    )))
    cat("\n", name, ", ", learner, "\n", sep = "")
    print(summarise_runs(runs), digits = 4, row.names = FALSE)
    saved <- with(runs[runs$group == "(all)", ],
                  size[method == "split"] - size[method == "cross_fit"])
    cat(sprintf("Size saved: %.3f (se %.3f)\n", mean(saved),
                sd(saved) / sqrt(length(saved))))
  }
}
