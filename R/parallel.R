# Runs tasks with their own seeds, on the future plan's workers if it has any.

# `work(shared, task)` for each of the `tasks`, in order, on the future plan if
# there is one. `code` lists the user's functions that the work will call, and
# `check` sees each result as it arrives.
run_tasks <- function(work, shared, tasks, code, check, title, progress) {
  bar <- if (progress) cli::cli_progress_bar(title, total = length(tasks))
  finish <- function(results) {
    lapply(results, check)
    if (progress) {
      cli::cli_progress_update(length(results), id = bar)
    }
    results
  }
  batches <- with_private_seed(if (has_future_plan()) {
    run_in_futures(work, shared, tasks, worker_needs(code), finish)
  } else {
    lapply(tasks, function(task) finish(run_batch(work, shared, list(task))))
  })
  unlist(batches, recursive = FALSE, use.names = FALSE)
}

run_batch <- function(work, shared, tasks) {
  lapply(tasks, function(task) work(shared, task))
}

# One kind of generator, whichever the caller or a worker uses.
with_own_seed <- function(seed, expr) {
  with_private_seed({
    set.seed(seed, "Mersenne-Twister", "Inversion", "Rejection")
    expr
  })
}

# Never signals. Returns the list `expr`, or else the `error` as text, with its
# `classes`; and the `warnings`.
quiet_task <- function(seed, expr) {
  # So that a message reads the same from any worker.
  rlang::local_options(cli.unicode = FALSE, cli.num_colors = 1,
                       cli.hyperlink = FALSE, cli.condition_width = Inf)
  warnings <- character()
  result <- tryCatch(
    withCallingHandlers(
      with_own_seed(seed, expr),
      warning = function(warning) {
        warnings <<- union(warnings, one_line(warning))
        tryInvokeRestart("muffleWarning")
      }
    ),
    error = function(error) {
      list(error = one_line(error), classes = class(error))
    }
  )
  c(result, list(warnings = warnings))
}

one_line <- function(condition) {
  text <- cli::ansi_strip(paste(conditionMessage(condition), collapse = " "))
  trimws(gsub("\\s+", " ", gsub("\n\\s*[ix!*] ", " ", text)))
}

# A plan can also be set by an option, which future reads as it loads.
has_future_plan <- function() {
  may_have_plan <- isNamespaceLoaded("future") ||
    !is.null(getOption("future.plan")) || nzchar(Sys.getenv("R_FUTURE_PLAN"))
  may_have_plan && requireNamespace("future", quietly = TRUE) &&
    !inherits(future::plan(), "sequential")
}

# Several batches a worker even out the load and let the progress bar move; one
# for each task would spend too long in sending the data.
run_in_futures <- function(work, shared, tasks, needs, finish) {
  n_tasks <- length(tasks)
  n_batches <- min(n_tasks, 10 * future::nbrOfWorkers())
  batches <- split(tasks, ceiling(seq_len(n_tasks) * n_batches / n_tasks))
  on_workers <- function(expr) {
    with_context(expr, "A worker of the {.pkg future} plan failed.", "worker")
  }

  futures <- results <- list()
  collect <- function(wait) {
    while (length(results) < length(futures)) {
      oldest <- futures[[length(results) + 1]]
      if (!wait && !on_workers(future::resolved(oldest))) {
        break
      }
      results <<- c(results, list(finish(on_workers(future::value(oldest)))))
    }
  }
  for (batch in batches) {
    # The call holds its values, so no name can clash with one of the user's.
    futures[[length(futures) + 1]] <- on_workers(future::future(
      as.call(list(run_batch, work, shared, batch)), substitute = FALSE,
      envir = globalenv(), globals = needs$globals, packages = needs$packages,
      seed = NULL
    ))
    collect(wait = FALSE)
  }
  collect(wait = TRUE)
  results
}

# The global variables and attached packages that the user's `code` relies on. A
# function's other variables travel with it.
worker_needs <- function(code) {
  global <- globalenv()
  own_methods <- mget(ls(global, pattern = "^(model_predictions|predict)\\."),
                      global)
  found <- lapply(Filter(is.function, c(code, own_methods)), function(code) {
    future::getGlobalsAndPackages(code, envir = environment(code) %||% global,
                                  maxSize = Inf)
  })
  names <- unlist(lapply(found, function(needs) names(needs$globals)))
  names <- intersect(c(names, names(own_methods)), names(global))
  list(globals = mget(as.character(names), global),
       packages = unique(c("afcp", unlist(lapply(found, `[[`, "packages")))))
}

# Some predict() methods draw random numbers, which must neither vary the
# result nor move the user's generator.
with_private_seed <- function(expr) {
  saved <- globalenv()[[".Random.seed"]] %||% rlang::zap()
  on.exit(rlang::env_bind(globalenv(), .Random.seed = saved))
  set.seed(1)
  expr
}
