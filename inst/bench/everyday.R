# The everyday path: a two-label glm() and a data frame of a million rows, with
# four attributes. Prints what afcp costs beside the model's own predict(), and
# beside one plain pass over the rows.
#
#   Rscript inst/bench/everyday.R [growth]
#
# With `growth` it also runs ten times the rows, in at most 6 GB of vectors.
script <- grep("^--file=", commandArgs(), value = TRUE)
source(file.path(dirname(sub("--file=", "", script)), "timing.R"))
library(afcp)
set.seed(1)

races <- c("Asian", "Black", "Hispanic", "White", "other")
make_people <- function(n) {
  people <- data.frame(
    x1 = rnorm(n), x2 = rnorm(n),
    sex = sample(c("female", "male"), n, TRUE),
    race = sample(races, n, TRUE),
    region = factor(sample(c("east", "north", "south", "west"), n, TRUE)),
    age = sample(18:90, n, TRUE)
  )
  risk <- with(people, x1 + x2 / 2 + (sex == "male") / 2 + (age - 50) / 30)
  people$y <- factor(runif(n) < plogis(risk), c(FALSE, TRUE), c("no", "yes"))
  people
}

model <- glm(y ~ x1 + x2 + sex + age, binomial, make_people(1e5))
calibrate <- function(rows) {
  equalized(model, rows, ~ sex + race + region + bands(age))
}

everyday_jobs <- function(n) {
  people <- make_people(n)
  fit <- calibrate(make_people(1e4))
  p <- unname(predict(model, people, type = "response"))
  list(
    "predict(fit, data)" = \() predict(fit, people),
    "equalized(model, data)" = \() calibrate(people),
    "predict(predictions = p)" = \() predict(fit, people, predictions = p),
    "assess(predictions = p)" = \() {
      assess_coverage(fit, people, predictions = p)
    },
    own = \() predict(model, people, type = "response"),
    one_pass = \() {
      list(p <= 0.5, match(people$sex, c("female", "male")),
           match(people$race, races),
           findInterval(people$age, c(36, 54, 72)))
    }
  )
}

jobs <- everyday_jobs(1e6)
report_heading("A million rows")
race(names(jobs)[1], jobs[[1]], "the model's predict()", jobs$own, 1.5, 5)
race(names(jobs)[2], jobs[[2]], "the model's predict()", jobs$own, 3, 5)
one <- everyday_jobs(1)
race("predict(fit, one_row)", one[[1]], "the model's predict()", one$own, 3, 5,
     calls = 200)
race(names(jobs)[3], jobs[[3]], "one pass", jobs$one_pass, 1.5, 5)
race(names(jobs)[4], jobs[[4]], "one pass", jobs$one_pass, 3, 5)

if ("growth" %in% commandArgs(trailingOnly = TRUE)) {
  invisible(mem.maxVSize(6000))
  large <- everyday_jobs(1e7)
  report_heading("Ten million rows")
  for (work in names(jobs)[1:4]) {
    race(work, large[[work]], "a million rows", jobs[[work]], 15, turns = 3)
    cat(sprintf("%-31s %.0f MB at its peak\n", "", peak_extra(large[[work]])))
  }
}
