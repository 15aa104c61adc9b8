# A result for each of the `runs`, in order.
run_all <- function(design, runs, progress) {
  bar <- if (progress) {
    cli::cli_progress_bar("Comparing methods", total = nrow(runs))
  }
  finish <- function(results) {
    lapply(results, abort_if_misused)
    if (progress) {
      cli::cli_progress_update(length(results), id = bar)
    }
    results
  }
  batches <- if (has_future_plan()) {
    run_in_futures(design, runs, finish)
  } else {
    lapply(seq_len(nrow(runs)), function(i) {
      finish(run_repetitions(design, runs[i, ]))
    })
  }
  unlist(batches, recursive = FALSE, use.names = FALSE)
}

abort_if_misused <- function(result) {
  if (!is.null(result[["misuse"]])) {
    abort_afcp(c("Can't calibrate the methods.", x = "{result$error}"),
               result$misuse)
  }
}

# A plan can also be set by an option, which future reads as it loads.
has_future_plan <- function() {
  may_have_plan <- isNamespaceLoaded("future") ||
    !is.null(getOption("future.plan")) || nzchar(Sys.getenv("R_FUTURE_PLAN"))
  may_have_plan && requireNamespace("future", quietly = TRUE) &&
    !inherits(future::plan(), "sequential")
}

# Several batches a worker even out the load and let the progress bar move; one
# for each run would spend too long in sending the data.
run_in_futures <- function(design, runs, finish) {
  needs <- worker_needs(design)
  n_batches <- min(nrow(runs), 10 * future::nbrOfWorkers())
  batches <- split(runs, ceiling(seq_len(nrow(runs)) * n_batches / nrow(runs)))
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
      as.call(list(run_repetitions, design, batch)), substitute = FALSE,
      envir = globalenv(), globals = needs$globals, packages = needs$packages,
      seed = NULL
    ))
    collect(wait = FALSE)
  }
  collect(wait = TRUE)
  results
}

# The global variables and attached packages that the user's code relies on. A
# function's other variables travel with it.
worker_needs <- function(design) {
  global <- globalenv()
  own_methods <- mget(ls(global, pattern = "^(model_predictions|predict)\\."),
                      global)
  formula <- rlang::new_function(NULL, design$formula[[3]],
                                 environment(design$formula) %||% global)
  functions <- Filter(is.function, c(
    design[c("learner", "data", "test_data")], design$methods, own_methods,
    formula
  ))
  found <- lapply(functions, function(code) {
    future::getGlobalsAndPackages(code, envir = environment(code) %||% global,
                                  maxSize = Inf)
  })
  names <- unlist(lapply(found, function(needs) names(needs$globals)))
  names <- intersect(c(names, names(own_methods)), names(global))
  list(globals = mget(as.character(names), global),
       packages = unique(c("afcp", unlist(lapply(found, `[[`, "packages")))))
}
