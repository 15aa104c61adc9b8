clinic_rows <- function(clinics, seed) {
  withr::local_seed(seed)
  rows <- data.frame(clinic = factor(rep(clinics, each = 6)), ward = gl(2, 1))
  rows$x <- rnorm(nrow(rows))
  transform(rows, y = x + sin(rep(clinics, each = 6)) + rnorm(nrow(rows)))
}
clinic_train <- clinic_rows(1:12, seed = 1)
same_clinics <- clinic_rows(1:12, seed = 2)
other_clinics <- clinic_rows(21:32, seed = 3)

test_that("mgcv leaves out the random effects of a new group, and only those", {
  skip_if_not_installed("mgcv")
  model <- mgcv::gam(y ~ x + s(clinic, bs = "re") + s(x, clinic, bs = "re") +
                       s(ward, bs = "re"), data = clinic_train)
  population <- predict(model, transform(other_clinics, clinic = "1"),
                        exclude = c("s(clinic)", "s(x,clinic)"))
  mixed <- order(rep(1:72, 2))
  expect_equal(
    model_predictions(model, rbind(other_clinics, same_clinics)[mixed, ]),
    unname(c(population, predict(model, same_clinics)))[mixed]
  )
  model <- mgcv::gam(y ~ x:clinic + s(clinic, bs = "re"), data = clinic_train)
  expect_error(model_predictions(model, other_clinics),
               class = "afcp_error_model_levels")
})

test_that("new groups warn if calibration had none, or far fewer", {
  lapply(c("lme4", "mgcv"), skip_if_not_installed)
  mixed <- \(formula) suppressMessages(lme4::lmer(formula, clinic_train))
  models <- list(mixed(y ~ x + (1 | clinic)), mixed(y ~ x + (1 | ward:clinic)),
                 mgcv::gam(y ~ x + s(clinic, bs = "re"), data = clinic_train))
  for (model in c(models, list(with_scale(models[[1]], clinic_train)))) {
    fit <- marginal(model, same_clinics)
    expect_silent(predict(fit, same_clinics))
    expect_warning(predict(fit, other_clinics[1, ]),
                   class = "afcp_warning_new_groups")
  }
  expect_silent(predict(marginal(model, other_clinics), other_clinics))
  mostly_known <- rbind(same_clinics, other_clinics[1:3, ])
  fit <- marginal(models[[1]], mostly_known)
  expect_silent(predict(fit, mostly_known))
  expect_snapshot_condition(predict(fit, other_clinics))
})

test_that("under cross_fit(), a group was new if it lay in one fold", {
  skip_if_not_installed("lme4")
  withr::local_seed(1)
  warnings_for <- function(...) {
    model <- suppressMessages(
      cross_fit(y ~ x + (1 | clinic), clinic_train, lme4::lmer, folds = 3, ...)
    )
    warning_classes(predict(marginal(model, clinic_train), other_clinics))
  }
  expect_identical(warnings_for(), "afcp_warning_new_groups")
  expect_identical(warnings_for(group = "clinic"), character())
})

test_that("lme4 gives a new group the population's prediction", {
  skip_if_not_installed("lme4")
  model <- lme4::glmer(two ~ x + (1 | colour), model_train, binomial, nAGQ = 0)
  expect_predictions(model, both_labels(plogis(predict(model, model_new))),
                     two_labels)
  expect_info(model, quote(two), two_labels)
  expect_equal(model_predictions(model, data.frame(x = 0, colour = "pink")),
               both_labels(plogis(lme4::fixef(model)[[1]])))
  expect_warning(marginal(model, model_train),
                 class = "afcp_warning_training_rows")
})
