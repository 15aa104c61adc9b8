# The command line of run.R.

usage <- function() {
  c("Usage: Rscript run.R [experiment ...] [option ...]",
    "",
    "Experiments, all of them by default:",
    paste0("  ", paste(names(experiments), collapse = " ")),
    "",
    "Options:",
    "  --data=FOLDER     the public data files (default: afcp-data)",
    "  --offline         do not download a missing file; say where to get it",
    "  --output=FOLDER   for the results (default: afcp-paper)",
    "  --workers=N       processes to run at once (default: 2)",
    "  --repetitions=N   in place of the paper's 100 or 30",
    "",
    "Summary tables go to the output's tables/, and each finished step to its",
    "raw/. The same command resumes after an interruption. To start afresh,",
    "delete raw/.")
}

parse_command <- function(arguments) {
  chosen <- list(experiments = character(), data = "afcp-data", offline = FALSE,
                 output = "afcp-paper", workers = 2)
  for (argument in arguments) {
    name <- sub("^--([a-z]+)=.*", "\\1", argument)
    value <- sub("^[^=]*=", "", argument)
    if (argument %in% names(experiments)) {
      chosen$experiments <- union(chosen$experiments, argument)
    } else if (argument == "--offline") {
      chosen$offline <- TRUE
    } else if (grepl("^--(data|output)=.", argument)) {
      chosen[[name]] <- value
    } else if (grepl("^--(workers|repetitions)=[1-9][0-9]{0,5}$", argument)) {
      chosen[[name]] <- as.integer(value)
    } else {
      stop("Can't read the argument \"", argument, "\".\n",
           paste(usage(), collapse = "\n"), call. = FALSE)
    }
  }
  if (length(chosen$experiments) == 0) {
    chosen$experiments <- names(experiments)
  }
  chosen
}

run_command <- function(arguments) {
  if ("--help" %in% arguments) {
    return(writeLines(usage()))
  }
  chosen <- parse_command(arguments)
  find <- function(name) {
    find_data_file(name, chosen$data, download = !chosen$offline)
  }
  # All the data is read first, so that a missing file stops the run at once.
  plans <- lapply(experiments[chosen$experiments], function(plan) plan(find))
  raw <- make_folder(chosen$output, "raw")

  cluster <- if (chosen$workers > 1) start_workers(chosen$workers)
  on.exit(if (!is.null(cluster)) {
    future::plan("sequential")
    parallel::stopCluster(cluster)
  })
  for (name in names(plans)) {
    steps <- lapply(plans[[name]], utils::modifyList,
                    chosen[names(chosen) == "repetitions"])
    tables <- run_experiment(name, steps, raw, cluster)
    write_tables(tables, make_folder(chosen$output, "tables", name))
  }
  message("The tables are in ", file.path(chosen$output, "tables"))
}

make_folder <- function(...) {
  path <- file.path(...)
  dir.create(path, showWarnings = FALSE, recursive = TRUE)
  if (!dir.exists(path)) {
    stop("Can't create the folder ", path, ".", call. = FALSE)
  }
  normalizePath(path)
}

start_workers <- function(workers) {
  if (!requireNamespace("future", quietly = TRUE)) {
    stop("Install the package future, or use --workers=1.", call. = FALSE)
  }
  # The workers inherit these. Threads only slow such small matrix products.
  Sys.setenv(OPENBLAS_NUM_THREADS = 1, MKL_NUM_THREADS = 1)
  cluster <- parallel::makeCluster(workers)
  future::plan(future::cluster, workers = cluster)
  cluster
}
