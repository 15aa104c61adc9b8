# Another process can load only an installed copy, not one under development.
skip_without_processes <- function() {
  skip_on_cran()
  skip_if_not_installed("callr")
  skip_if_not(dir.exists(file.path(getNamespaceInfo("afcp", "path"), "Meta")),
              "afcp is not installed")
}

process_libraries <- function() {
  c(dirname(getNamespaceInfo("afcp", "path")), .libPaths())
}

# Saves `fits`, and predicts with each in a process that has attached nothing.
predict_in_new_process <- function(fits, ..., env = NULL) {
  path <- withr::local_tempfile(fileext = ".rds")
  saveRDS(fits, path)
  callr::r(
    function(path, ...) {
      loadNamespace("afcp")
      lapply(readRDS(path), stats::predict, ...)
    },
    list(path, ...), process_libraries(), env = c(callr::rcmd_safe_env(), env)
  )
}
