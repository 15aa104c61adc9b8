everyone <- rbind(people, newcomers)
everyone$grade <- ordered(everyone$region, c("south", "east", "north"))
everyone$born <- as.Date("2020-01-01") - 365 * everyone$age
everyone$seen <- as.POSIXct("2020-01-01", tz = "UTC") + 3600 * everyone$age
old <- everyone[1:80, ]
new <- everyone[81:92, ]

# `groups` are those that the formula should give `everyone`. New rows must get
# them together, and one at a time with their unused levels dropped.
expect_groups <- function(formula, groups) {
  expected <- literal_p_values(groups[1:80], groups[81:92])
  fit <- fit_people(old, formula)
  expect_equal(quietly(p_values_of(fit, new)), expected)
  alone <- vapply(1:12, function(row) {
    quietly(p_values_of(fit, droplevels(new[row, ])))
  }, double(2))
  expect_equal(t(alone), expected)
}

attributes_of <- function(formula, data = people) {
  unique(tidy(fit_people(data, formula))$attribute)
}

test_that("each term is an attribute, in the order written", {
  expect_identical(attributes_of(~ sex + region), c("sex", "region"))
  expect_identical(attributes_of(~ sex * region),
                   c("sex", "region", "sex:region"))
  expect_identical(attributes_of(~ sex:region + I(age > 40)),
                   c("sex:region", "I(age > 40)"))
  expect_identical(attributes_of(~ . - age - p), c("region", "sex"))
  expect_identical(fit_people(sensitive = ~ sex + region),
                   fit_people(sensitive = c("sex", "region")))
})

test_that("an intersection has a group for each combination", {
  with(everyone, {
    expect_groups(~ sex:region, paste(sex, region))
    expect_groups(~ sex:region:I(age > 40), paste(sex, region, age > 40))
    expect_groups(~ interaction(sex, region), paste(sex, region))
  })
  data <- people[people$sex == "F" | people$region != "east", ]
  unseen <- transform(newcomers[1:2, ], sex = c("M", NA), region = "east")
  expect_snapshot_condition(
    predict_people(fit_people(data, ~ sex:region), unseen)
  )
})

test_that("terms that work row by row are kept as written", {
  with(everyone, {
    expect_groups(~ cut(age, c(0, 40, 65, Inf)), (age > 40) + (age > 65))
    expect_groups(~ findInterval(age, c(30, 60)), (age >= 30) + (age >= 60))
    expect_groups(~ I(age %/% 30), age %/% 30)
    expect_groups(~ I(region %in% c("east", "south")), region != "north")
    expect_groups(~ base::substr(region, 2, 2), region == "east")
    expect_groups(~ factor(region), region)
    expect_groups(~ I(grade > "south"), region == "south")
    expect_groups(~ I(born < "1980-06-01"), age >= 40)
    expect_groups(~ paste(ifelse(age > 40, TRUE, 2)), age > 40)
  })
})

test_that("summaries of the data are frozen at calibration", {
  ages <- people$age
  thirds <- min(ages) + diff(range(ages)) * 1:2 / 3
  with(everyone, {
    expect_groups(~ I(age > median(age)), age > median(ages))
    expect_groups(~ I((age - mean(age)) / sd(age) > 1),
                  age > mean(ages) + sd(ages))
    expect_groups(~ cut(age, c(0, quantile(age, 0.25), Inf)),
                  age > quantile(ages, 0.25))
    expect_groups(~ cut(age, 3), (age > thirds[1]) + (age > thirds[2]))
    expect_groups(~ I(region == names(which.max(table(region)))),
                  region == "north")
  })
  expect_identical(tidy(fit_people(sensitive = ~ cut(age, 3)))$group,
                   levels(cut(ages, 3)))
})

test_that("the codes and labels of a factor are frozen at calibration", {
  with(everyone, {
    expect_groups(~ as.integer(grade), region)
    expect_groups(~ as.integer(factor(region)), region)
    expect_groups(~ as.integer(as.factor(region)), region)
    expect_groups(~ factor(sex, labels = c("woman", "man")), sex)
    expect_groups(~ ifelse(age > 40, grade, 0), ifelse(age > 40, region, ""))
  })
  data <- with_column(people, "region", factor(people$region))
  fit <- fit_people(data, ~ I(as.integer(region) > 1))
  expect_warning(predict_people(fit, with_column(newcomers, "region", "west")),
                 "NA", class = "afcp_warning_unseen_value")
})

test_that("a value beyond the breaks is NA, as in cut()", {
  beyond <- with_column(newcomers, "age", 200)
  fit <- fit_people(sensitive = ~ cut(age, 3))
  expect_warning(predict_people(fit, beyond),
                 class = "afcp_warning_unseen_value")

  # So it joins the rows whose value is missing, if calibration had some.
  data <- with_column(people, "age", replace(people$age, 1:20, NA))
  fit <- fit_people(data, ~ cut(age, 3))
  expect_identical(p_values_of(fit, beyond),
                   p_values_of(fit, with_column(newcomers, "age", NA)))
})

test_that("outside variables, options and the time zone are frozen", {
  withr::local_timezone("UTC")
  limit <- 40
  fits <- lapply(
    c(~ I(age > limit), ~ I(seen > "2020-01-02 16:00:00"),
      ~ paste((age > 40) / 4e5)),
    fit_people, data = old
  )
  limit <- 10
  withr::local_timezone("Asia/Tokyo")
  withr::local_options(OutDec = ",", scipen = -3)
  for (fit in fits) {
    expect_equal(p_values_of(fit, with_column(new, "limit", 70)),
                 literal_p_values(people$age > 40, newcomers$age > 40))
  }
})

test_that("a term that could shift is refused, with a remedy", {
  outside <- people$age
  expect_snapshot_condition(fit_people(old, ~ I(rank(age) > 40)))
  expect_snapshot_condition(fit_people(old, ~ I(age > outside)))
  expect_snapshot_condition(fit_people(old, ~ I(outside > 40)))
  expect_snapshot_condition(fit_people(old, ~ I(sex > 40)))
  expect_snapshot_condition(fit_people(old, ~ substr(seen, 1, 13)))
  expect_snapshot_condition(fit_people(old, ~ cut(born, "year")))
  expect_snapshot_condition(fit_people(old, ~ cut(0 * age, 3)))

  abs <- function(x) x > mean(x)
  refused <- c(
    ~ abs(age), ~ I(scale(age) > 0), ~ duplicated(age), ~ I(age > rev(age)),
    ~ ave(age, sex), ~ ggplot2::cut_number(age, 3), ~ people$sex,
    ~ as.integer(interaction(sex, region)), ~ paste(sex, collapse = ""),
    ~ ifelse(TRUE, sex, "a"), ~ I(age > c(30, 60)), ~ I("F" %in% sex),
    ~ I(age %in% list(1, 2)), ~ I(seen - seen > 1), ~ pmin(sex, "G"),
    ~ I(seen > region), ~ sex + offset(age), ~ cut(age, 3, x = 1, x = 2)
  )
  for (formula in refused) {
    expect_error(fit_people(old, formula), class = "afcp_error_formula")
  }
})

test_that("a column that a term uses can't change its kind", {
  ask <- function(formula, name, values) {
    predict_people(fit_people(old, formula), with_column(new, name, values))
  }
  expect_snapshot_condition(ask(~ I(age > 9), "age", "40"))
  expect_snapshot_condition(ask(~ I(grade > "east"), "grade", "west"))
  expect_error(ask(~ as.integer(grade), "grade", 1),
               class = "afcp_error_column_type")
  expect_error(ask(~ I(born < "1980-01-01"), "born", new$seen),
               class = "afcp_error_column_type")
  expect_identical(ask(~ I(sex == "F"), "sex", factor(new$sex)),
                   ask(~ I(sex == "F"), "sex", new$sex))

  waits <- function(units) as.difftime(everyone$age, units = units)
  fit <- fit_people(with_column(old, "wait", waits("days")[1:80]),
                    ~ I(wait > 40))
  expect_error(predict_people(fit, with_column(new, "wait", waits("hours")[1])),
               class = "afcp_error_column_type")
})

test_that("a term reads a labelled column by its codes", {
  skip_if_not_installed("haven")
  data <- people
  data$age <- haven::labelled(data$age, c(refused = 99L))
  expect_equal(p_values_of(fit_people(data, ~ I(age > 40))),
               literal_p_values(people$age > 40, newcomers$age > 40))

  data$sex <- haven::labelled(data$sex, c(woman = "F"))
  fit <- fit_people(data, ~ I(sex == "F"))
  expect_equal(tidy(fit)$n, c(sum(people$sex == "M"), sum(people$sex == "F")))
})

test_that("a faulty formula gets a classed error", {
  expect_snapshot_condition(fit_people(sensitive = y ~ sex))
  expect_snapshot_condition(fit_people(sensitive = ~ sex %in% "F"))
  expect_snapshot_condition(fit_people(sensitive = ~ I(agee > 40)))
  expect_snapshot_condition(fit_people(sensitive = ~ as.numeric(sex)))
  expect_error(fit_people(sensitive = ~ 1), class = "afcp_error_argument")
  expect_error(fit_people(sensitive = ~ I(y == "no")),
               class = "afcp_error_conflict")
  expect_error(fit_people(sensitive = ~ log(rank)),
               class = "afcp_error_missing_column")
})

test_that("a fit holds no environment, and nothing else of the data", {
  limit <- 40
  data <- with_column(people, "note", "a private note")
  fit <- fit_people(data, ~ sex * I(age > limit) + cut(age, 3), method = "afcp")

  # The hook is called for each environment and external pointer.
  n_references <- 0
  saved <- serialize(fit, NULL, refhook = function(reference) {
    n_references <<- n_references + 1
    "reference"
  })
  expect_identical(n_references, 0)
  expect_length(grepRaw("private", saved), 0)
})

test_that("a condition that swallows other terms is refused", {
  rows <- with_column(people, "ill", rep(0:1, 40))
  swallowing <- c(~ ill + age > 70, ~ age > 70 + ill, ~ ill * age >= 70,
                  ~ ill:age == 70, ~ sex + !ill + age, ~ ill + age - 1 > 70,
                  ~ sex == "F" | ill + age > 70)
  for (sensitive in swallowing) {
    expect_error(fit_people(rows, sensitive), "as one\\s+attribute",
                 class = "afcp_error_formula")
  }
  expect_snapshot_condition(fit_people(rows, ~ ill + age > 70))
  count <- function(sensitive) length(fit_people(rows, sensitive)$attributes)
  single <- c(~ age > 70, ~ age > 60 + 10, ~ age / 10 > 7, ~ I(ill + age > 70),
              ~ (ill + age) > 70, ~ age > 70 & ill == 1)
  expect_identical(vapply(single, count, 0L), rep(1L, 6))
  expect_identical(count(~ ill + (age > 70)), 2L)
})
