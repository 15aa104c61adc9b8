# Photographs the top of a report for the README. With afcp installed, and
# Chromium on the PATH or named in CHROMIUM, run from the package's root:
#   Rscript tools/readme-figure.R
# The data, split and model are those of vignette("afcp"), and the call is the
# README's.
library(afcp)

people <- survival::flchain[c("age", "sex", "kappa", "lambda")]
people$status <- factor(survival::flchain$death, 0:1, c("alive", "dead"))
set.seed(1)
roles <- rep_len(c("train", "calibration", "test"), nrow(people))
part <- split(people, sample(roles))
model <- glm(status ~ ., binomial, part$train)

fit <- equalized(model, part$calibration, c("sex", "age"),
                 alpha = c(alive = 0.1, dead = 0.1))
page <- report_coverage(fit, part$test, tempfile(fileext = ".html"),
                        title = "Prediction sets for death in flchain")

picture <- file.path(normalizePath("man/figures"), "README-report.png")
status <- system2(Sys.getenv("CHROMIUM", "chromium"), shQuote(c(
  "--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
  "--disable-background-networking", "--disable-component-update",
  "--disable-sync", "--hide-scrollbars", "--window-size=960,1010",
  # Chromium will not start as root with its sandbox on.
  if (Sys.info()[["effective_user"]] == "root") "--no-sandbox",
  paste0("--user-data-dir=", tempfile()), paste0("--screenshot=", picture),
  paste0("file://", normalizePath(page, "/"))
)), stderr = FALSE)
stopifnot(status == 0)
