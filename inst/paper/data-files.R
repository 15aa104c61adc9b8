# Finds the public data files, and checks that they are the right ones.

uci <- "https://archive.ics.uci.edu/ml/machine-learning-databases/"

# ProPublica's file is checked by its shape, so that a copy without the names of
# its defendants will do.
data_files <- list(
  nursery.data = list(url = paste0(uci, "nursery/nursery.data"),
                      md5 = "4d6d5a8791be10254563cd670157d5cc"),
  adult.data = list(url = paste0(uci, "adult/adult.data"),
                    md5 = "5d7c39d7b8804f071cdd1f2a7c460872"),
  adult.test = list(url = paste0(uci, "adult/adult.test"),
                    md5 = "35238206dfdf7f1fe215bbb874adecdc"),
  "compas-scores-two-years.csv" = list(
    url = paste0("https://raw.githubusercontent.com/propublica/",
                 "compas-analysis/master/compas-scores-two-years.csv"),
    rows = 7214, read = function(path) read_compas(path)
  )
)

is_right_file <- function(path, source) {
  if (!is.null(source$md5)) {
    return(identical(unname(tools::md5sum(path)), source$md5))
  }
  tryCatch(nrow(source$read(path)) == source$rows,
           error = function(cause) FALSE)
}

# The path of a checked file, which is downloaded if `folder` lacks it.
find_data_file <- function(name, folder, source = data_files[[name]],
                           download = TRUE) {
  path <- file.path(folder, name)
  remedy <- paste0("Get it from ", source$url, " and save it as ", path, ".")
  if (!file.exists(path)) {
    if (!download) {
      stop(name, " is missing. ", remedy, call. = FALSE)
    }
    download_data_file(source, path, remedy)
  } else if (!is_right_file(path, source)) {
    stop(name, " is not the published file. ", remedy, call. = FALSE)
  }
  path
}

# Only a whole, checked file takes the final name.
download_data_file <- function(source, path, remedy) {
  dir.create(dirname(path), showWarnings = FALSE, recursive = TRUE)
  partial <- paste0(path, ".part")
  on.exit(unlink(partial))
  message("Downloading ", source$url)
  status <- tryCatch(
    utils::download.file(source$url, partial, mode = "wb", quiet = TRUE),
    error = conditionMessage, warning = conditionMessage
  )
  problem <- if (!identical(status, 0L)) {
    status
  } else if (!is_right_file(partial, source)) {
    "it is not the published file"
  } else if (!file.rename(partial, path)) {
    "it could not be saved"
  }
  if (!is.null(problem)) {
    stop("Can't download ", basename(path), " (", problem, "). ", remedy,
         call. = FALSE)
  }
}
