# Fills a library with the newest versions of what afcp imports, and with the
# packages that Debian lacks. What the library already holds is kept.
#
#   Rscript .ci/install-cran.R LIBRARY UNINSTALLABLE CRAN_ONLY...

source("tools/setup.R")

arguments <- commandArgs(trailingOnly = TRUE)
path <- use_library(arguments[1])
base <- rownames(installed.packages(.Library, priority = "base"))
wanted <- c(names(needed_packages(".", "testthat")), arguments[-(1:2)])
absent <- function() {
  setdiff(wanted, c(base, rownames(installed.packages(path, noCache = TRUE))))
}

if (length(absent()) > 0) {
  # Optimising would double the time to build, and the tests' models are tiny.
  languages <- c("C", "CXX", "CXX11", "CXX14", "CXX17", "F")
  use_makevars(paste0(languages, "FLAGS = -O0"))
  # A run that was cut short leaves locks that would stop this one.
  unlink(Sys.glob(file.path(path, "00LOCK*")), recursive = TRUE)
  install_from_cran(absent(), path)
}
if (length(absent()) > 0) {
  stop("Could not install ", toString(absent()), ".", call. = FALSE)
}

# A newer dependency can break one of Debian's packages, which then won't load.
declared <- declared_packages(".", c("Imports", "Suggests"))
for (package in setdiff(names(declared), arguments[2])) {
  suppressMessages(loadNamespace(package))
}
