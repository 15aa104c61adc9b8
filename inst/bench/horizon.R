# Coverage of each label in each group, with censored outcomes. The true event
# times are known, and censoring depends on the group and on the risk. Compares
# at_horizon() with dropping the rows that are censored before the horizon.
#
#   Rscript horizon.R [repetitions]

library(afcp)
library(survival)
repetitions <- as.integer(c(commandArgs(trailingOnly = TRUE), 100)[1])
horizon <- 1

draw <- function(n) {
  rows <- data.frame(x = rnorm(n), sex = sample(c("F", "M"), n, TRUE),
                     site = sample(c("a", "b", "c"), n, TRUE, c(3, 2, 1)))
  # The model is not told that site c has more events.
  risk <- rows$x + 0.3 * (rows$sex == "M")
  time <- rweibull(n, 1.3, 2 / exp((risk + 0.5 * (rows$site == "c")) / 1.3))
  lost <- rexp(n, 0.25 * exp(0.6 * risk + 0.8 * (rows$site == "b")))
  transform(rows, days = pmin(time, lost), died = time <= lost,
            truth = ifelse(time <= horizon, "event", "no_event"))
}

# The coverage of each true label, within each group.
coverage <- function(fit, test) {
  covered <- set_contains(predict(fit, test)$.pred_set, test$truth)
  unlist(lapply(test[c("sex", "site")], function(group) {
    tapply(covered, paste(group, test$truth), mean)
  }))
}

set.seed(1)
results <- replicate(repetitions, simplify = "array", {
  model <- at_horizon(coxph(Surv(days, died) ~ x + sex, draw(1000)), horizon)
  rows <- draw(2000)
  test <- draw(5000)
  known <- rows[rows$died | rows$days >= horizon, ]
  fits <- list(
    at_horizon = equalized(model, rows, c("sex", "site"), by_label = TRUE),
    dropped = equalized(function(new_data) model_predictions(model, new_data),
                        known, c("sex", "site"), "truth", by_label = TRUE)
  )
  rbind(sapply(fits, coverage, test), lost = 1 - nrow(known) / nrow(rows))
})

means <- apply(results, 1:2, mean)
se <- apply(results[, "at_horizon", ], 1, sd) / sqrt(repetitions)
print(round(cbind(means, se), 3))
worst <- min(means[rownames(means) != "lost", "at_horizon"])
cat("The worst mean coverage with at_horizon() is", round(worst, 3), "\n")
quit(status = as.integer(worst < 0.89))
