# Builds the tarball and runs R CMD check --as-cran on it. Fails on any error,
# warning or note that the package itself causes.
#
#   Rscript .ci/check.R UNINSTALLABLE

source("tools/setup.R")

uninstallable <- commandArgs(trailingOnly = TRUE)
largest_tarball <- 5e6

# The check stops if it cannot look up whether a package that is not installed
# is orphaned, and not every mirror serves that table. It gets an empty one.
web <- tempfile("web")
dir.create(file.path(web, "web", "packages"), recursive = TRUE)
saveRDS(cbind(Package = character(), Maintainer = character()),
        file.path(web, "web", "packages", "packages.rds"))

Sys.setenv(
  R_CRAN_WEB = paste0("file://", web),
  # These three would need hosts other than the package repository.
  "_R_CHECK_CRAN_INCOMING_REMOTE_" = "false",
  "_R_CHECK_SYSTEM_CLOCK_" = "false",
  "_R_CHECK_XREFS_REPOSITORIES_" = paste(cran_repositories(), collapse = " "),
  "_R_CHECK_FORCE_SUGGESTS_" = "false",
  "_R_CHECK_TESTS_NLINES_" = "0",
  # The manual's usual typewriter font is in a TeX package of 1 GB.
  R_RD4PDF = "times,hyper"
)

# All that a note may say, by the name of its check.
allowed_lines <- c(
  "CRAN incoming feasibility" = "^(Maintainer: .*|New submission)$",
  "package dependencies" = paste0(
    "^Package suggested but not available for checking: .", uninstallable, ".$"
  )
)

is_allowed <- function(check, status, output) {
  lines <- Filter(nzchar, strsplit(output, "\n")[[1]])
  status %in% c("NOTE", "Note_to_CRAN_maintainers") &&
    check %in% names(allowed_lines) && all(grepl(allowed_lines[[check]], lines))
}

root <- getwd()
folder <- tempfile("check")
dir.create(folder)
setwd(folder)
compile_in_parallel()

stopifnot("R CMD build failed" = tools::Rcmd(c("build", shQuote(root))) == 0)
tarball <- Sys.glob("afcp_*.tar.gz")
cat(sprintf("The tarball is %.2f MB.\n", file.size(tarball) / 1e6))
stopifnot("The tarball is too large" = file.size(tarball) < largest_tarball)

# Debian's R compiles with -g, and debug symbols would be most of the installed
# size. Leave out those alone: the check of compiled code reads the others.
Sys.setenv(R_STRIP_SHARED_LIB = "strip --strip-debug")
status <- tools::Rcmd(c("check", "--as-cran", "--install-args=--strip",
                        tarball))
stopifnot("R CMD check failed" = status == 0)

found <- tools::check_packages_in_dir_details(logs = "afcp.Rcheck/00check.log")
found <- found[found$Status != "OK", ]
allowed <- as.logical(Map(is_allowed, found$Check, found$Status, found$Output))
if (!all(allowed)) {
  print(found[!allowed, ])
  stop("R CMD check found the faults above.", call. = FALSE)
}
