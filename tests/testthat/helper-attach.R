# testthat's parallel workers start before R attaches its default packages.
for (package in c("methods", "datasets", "utils", "grDevices", "graphics",
                  "stats")) {
  library(package, character.only = TRUE)
}
