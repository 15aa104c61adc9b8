# Adds to the current R, from CRAN, the packages in DESCRIPTION that it lacks.

source("tools/setup.R")

declared <- declared_packages(".", c("Imports", "LinkingTo", "Suggests"))
if (length(missing_packages(declared)) > 0) {
  # Optimising would double the time to build, and the tests are tiny.
  languages <- c("C", "CXX", "CXX11", "CXX14", "CXX17", "F")
  use_makevars(paste0(languages, "FLAGS = -O0"))
  # A run that was cut short leaves locks that would stop this one.
  unlink(Sys.glob(file.path(.Library, "00LOCK*")), recursive = TRUE)
  install_from_cran(missing_packages(declared), .Library)
}
if (length(missing_packages(declared)) > 0) {
  stop("Could not install ", toString(missing_packages(declared)), ".",
       call. = FALSE)
}
