# Checks and settings that a call into the C++ core needs.

n_threads <- function() {
  threads <- getOption("afcp.threads")
  if (is.null(threads)) {
    return(1L)
  }
  check_number(threads, threads %in% 1:256, "a whole number from 1 to 256",
               "options(afcp.threads)")
  as.integer(threads)
}

# Refuses a result that R could never hold, before any work is spent on it.

# `type` is that of predict(). Any other stands for a matrix of numbers.
check_result_size <- function(n_rows, n_labels, type) {
  is_tibble <- is.null(type) || type == "decision"
  n_cells <- as.double(n_rows) * if (is_tibble) 1 else n_labels
  cell_bytes <- switch(type %||% "sets", sets = 20, decision = , matrix = 4, 8)
  megabytes <- n_cells * cell_bytes / 2^20
  if (n_cells > 2^52 || megabytes > mem.maxVSize()) {
    abort_afcp(
      c("The result for {show_count(n_rows)} rows would take
         {show_count(megabytes)} MB, which is more than R can hold.",
        i = "Pass the rows in batches, or see {.code ?mem.maxVSize}."),
      "too_large"
    )
  }
}
