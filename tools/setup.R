# Installs afcp and the packages that it needs, for the scripts in this folder.

# Least versions by package, from the given fields of DESCRIPTION.
declared_packages <- function(root, fields) {
  text <- read.dcf(file.path(root, "DESCRIPTION"), fields)
  entries <- trimws(unlist(strsplit(text[!is.na(text)], ",")))
  versions <- sub(".*>=\\s*([0-9.-]+).*", "\\1", entries)
  versions[versions == entries] <- "0.0"
  names(versions) <- sub("[[:space:](].*", "", entries)
  versions[!duplicated(names(versions))]
}

# What afcp needs to build and run, with the `suggested` packages added.
needed_packages <- function(root, suggested = character()) {
  c(declared_packages(root, c("Imports", "LinkingTo")),
    declared_packages(root, "Suggests")[suggested])
}

# Loads nothing, since a loaded package cannot be replaced by a newer one.
missing_packages <- function(versions) {
  is_present <- function(package) {
    length(find.package(package, .libPaths(), quiet = TRUE)) > 0 &&
      utils::packageVersion(package, .libPaths()) >= versions[[package]]
  }
  Filter(Negate(is_present), names(versions))
}

# Puts `path` first among the libraries, for child processes too.
use_library <- function(path) {
  dir.create(path, recursive = TRUE, showWarnings = FALSE)
  if (file.access(path, mode = 2) != 0) {
    stop("Cannot write to the library ", path,
         ". Set R_LIBS_USER to a folder that you can write to.", call. = FALSE)
  }
  .libPaths(c(path, .libPaths()))
  Sys.setenv(R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep))
  invisible(.libPaths()[1])
}

user_library <- function() {
  paths <- strsplit(Sys.getenv("R_LIBS_USER"), .Platform$path.sep)[[1]]
  if (length(paths) == 0 || paths[1] == "NULL") {
    stop("R has no user library. Set R_LIBS_USER to a folder for one.",
         call. = FALSE)
  }
  path.expand(paths[1])
}

cran_repositories <- function() {
  configured <- getOption("repos")
  configured <- configured[configured != "@CRAN@"]
  if (length(configured) > 0) {
    return(configured)
  }
  c(CRAN = utils::getCRANmirrors(local.only = TRUE)$URL[1])
}

build_jobs <- function() {
  min(4, max(1, parallel::detectCores(), na.rm = TRUE))
}

# Debian's binaries serve only Debian's own R, not one built from source.
can_use_debian <- function() {
  file.exists("/etc/debian_version") && R.home() == "/usr/lib/R" &&
    Sys.info()[["effective_user"]] == "root"
}

install_from_debian <- function(packages) {
  system2("apt-get", c("update", "-qq"))
  wanted <- paste0("r-cran-", tolower(packages))
  offered <- system2("apt-cache", c("pkgnames", "r-cran-"), stdout = TRUE)
  binaries <- intersect(wanted, offered)
  if (length(binaries) > 0) {
    message("Installing from Debian: ", toString(binaries))
    system2("apt-get",
            c("install", "-y", "-qq", "--no-install-recommends", binaries),
            env = "DEBIAN_FRONTEND=noninteractive", stdout = FALSE)
  }
}

install_from_cran <- function(packages, path = user_library()) {
  path <- use_library(path)
  message("Installing from CRAN into ", path, ": ", toString(packages))
  utils::install.packages(packages, path, cran_repositories(),
                          Ncpus = build_jobs())
}

install_missing <- function(versions) {
  if (length(missing_packages(versions)) == 0) {
    message("Every package needed is already installed.")
    return(invisible())
  }
  if (can_use_debian()) {
    install_from_debian(missing_packages(versions))
  }
  if (length(missing_packages(versions)) > 0) {
    install_from_cran(missing_packages(versions))
  }
  failed <- missing_packages(versions)
  if (length(failed) > 0) {
    stop("Could not install ", toString(failed),
         ". The messages above give the cause.", call. = FALSE)
  }
}

# Building a copy keeps the checkout clean, and reuses no stale object file.
copy_sources <- function(root) {
  copy <- file.path(tempfile("source"), "afcp")
  dir.create(copy, recursive = TRUE)
  parts <- c("DESCRIPTION", "NAMESPACE", "LICENSE", "R", "src", "man", "inst",
             "tests")
  file.copy(file.path(root, parts), copy, recursive = TRUE, copy.mode = FALSE)
  unlink(list.files(file.path(copy, "src"), "[.](o|so|dll|gcda|gcno)$",
                    recursive = TRUE, full.names = TRUE))
  copy
}

# Compiles with these make variables from here on, in place of the user's own.
use_makevars <- function(lines) {
  path <- tempfile("Makevars")
  writeLines(lines, path)
  Sys.setenv(R_MAKEVARS_USER = path)
}

compile_in_parallel <- function() {
  if (!nzchar(Sys.getenv("MAKEFLAGS"))) {
    Sys.setenv(MAKEFLAGS = paste0("-j", build_jobs()))
  }
}

install_afcp <- function(root, path, options = character()) {
  path <- use_library(path)
  message("Compiling afcp into ", path, ". This takes a minute or two.")
  compile_in_parallel()
  log <- tempfile("install")
  status <- tools::Rcmd(
    c("INSTALL", options, "-l", shQuote(path), shQuote(copy_sources(root))),
    stdout = log, stderr = log
  )
  if (status != 0) {
    message(paste(readLines(log), collapse = "\n"))
    stop("Could not install afcp. It needs a C++17 compiler; the messages ",
         "above give the cause.", call. = FALSE)
  }
}
