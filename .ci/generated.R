# Fails if man/, NAMESPACE or RcppExports differs from what the source gives.

source("tools/setup.R")

checksums <- function(root) {
  files <- c("NAMESPACE", "R/RcppExports.R", "src/RcppExports.cpp",
             file.path("man", list.files(file.path(root, "man"), "[.]Rd$")))
  paste(files, tools::md5sum(file.path(root, files)))
}

copy <- copy_sources(".")
unlink(Sys.glob(file.path(copy, c("man/*.Rd", "*/RcppExports.*"))))
Rcpp::compileAttributes(copy)
suppressMessages(roxygen2::roxygenise(copy, load_code = "source"))

kept <- checksums(".")
fresh <- checksums(copy)
stale <- unique(sub(" .*", "", c(setdiff(kept, fresh), setdiff(fresh, kept))))
if (length(stale) > 0) {
  stop("Out of date: ", toString(stale), ".\nRun Rcpp::compileAttributes() ",
       "and roxygen2::roxygenise().", call. = FALSE)
}
cat(length(kept), "generated files are up to date.\n")
