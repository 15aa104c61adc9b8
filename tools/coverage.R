# Measures the tests' line coverage with covr, in R and in C++ apart:
#
#   Rscript tools/coverage.R
#
# Generated files are left out. A model's methods count as covered only if its
# package is installed. Fails if either figure is below the target.

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
root <- dirname(dirname(normalizePath(gsub("~+~", " ", script, fixed = TRUE))))
source(file.path(root, "tools", "setup.R"))
source(file.path(root, "tools", "run-tests.R"))

target <- 95

install_missing(c(needed_packages(root, test_packages), covr = "3.6.1"))
compile_in_parallel()
Sys.setenv(NOT_CRAN = "true")
coverage <- covr::package_coverage(
  copy_sources(root), line_exclusions = c("R/RcppExports.R",
                                          "src/RcppExports.cpp")
)
lines <- covr::tally_coverage(coverage, by = "line")

missed <- lines[lines$value == 0, ]
cat("Lines that no test runs:\n")
for (file in split(missed, missed$filename)) {
  writeLines(strwrap(paste0(file$filename[1], ": ", toString(file$line)),
                     indent = 2, exdent = 4))
}

language <- factor(startsWith(lines$filename, "src/"), c(FALSE, TRUE),
                   c("R", "C++"))
percent <- 100 * tapply(lines$value > 0, language, mean)
cat(sprintf("%s: %.1f%% of %d lines\n", levels(language), percent,
            table(language)), sep = "")
quit(status = if (isTRUE(all(percent >= target))) 0 else 1)
