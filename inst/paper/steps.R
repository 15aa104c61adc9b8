# Runs one step of an experiment, or reads it back if it has been run.

# Trains the paper's network. The model writes each set of rows that it is asked
# about, with its probabilities, to a file in `folder`: the calibration rows and
# then the test rows.
recording_learner <- function(encode, network, folder) {
  force(encode)
  force(network)
  force(folder)
  function(formula, data) {
    outcome <- all.vars(formula)[1]
    model <- rlang::exec(afcp::fit_mlp, formula, encode(data, outcome),
                         !!!network)
    path <- file.path(folder, paste0(rlang::hash(model$weights), ".rds"))
    asked <- list()
    function(new_data) {
      probabilities <- stats::predict(model, encode(new_data, outcome))
      asked <<- c(asked, list(list(
        groups = Filter(is.factor, new_data), truth = new_data[[outcome]],
        probabilities = probabilities
      )))
      saveRDS(asked, path)
      probabilities
    }
  }
}

# Seconds of processor time so far, here and on the workers.
cpu_seconds <- function(cluster) {
  times <- c(list(proc.time()),
             if (!is.null(cluster)) parallel::clusterCall(cluster, proc.time))
  sum(vapply(times, function(time) sum(time[c("user.self", "sys.self")]), 0))
}

# The value of `compute()` with its cost, which is computed only once. A file
# takes its name when it is whole, so an interruption leaves no half result.
resume <- function(path, compute, cluster = NULL) {
  if (!file.exists(path)) {
    message("Running ", sub("\\.rds$", "", basename(path)))
    start <- c(proc.time()[["elapsed"]], cpu_seconds(cluster))
    result <- compute()
    result$seconds <- c(wall = proc.time()[["elapsed"]],
                        cpu = cpu_seconds(cluster)) - start
    result$workers <- max(1, length(cluster))
    saveRDS(result, paste0(path, ".part"))
    stopifnot(file.rename(paste0(path, ".part"), path))
  }
  readRDS(path)
}

# From the name, so that a step gives the same result alone or after others.
set_step_seed <- function(name) {
  codes <- utf8ToInt(name)
  seed <- Reduce(function(seed, code) (31 * seed + code) %% 1000003, codes, 0)
  set.seed(seed, "Mersenne-Twister", "Inversion", "Rejection")
}

run_step <- function(step, name, folder, cluster = NULL) {
  stem <- file.path(folder, paste0(name, "-x", step$repetitions))
  resume(paste0(stem, ".rds"), cluster = cluster, function() {
    unlink(stem, recursive = TRUE)
    dir.create(stem, recursive = TRUE)
    on.exit(unlink(stem, recursive = TRUE))
    set_step_seed(name)
    arguments <- step[!names(step) %in% c("encode", "network")]
    comparison <- withCallingHandlers(
      rlang::inject(afcp::compare_methods(
        !!!arguments, progress = TRUE,
        learner = recording_learner(step$encode, step$network, stem)
      )),
      # Small cells are expected. The warnings stay in `problems`.
      afcp_warning_in_repetitions = function(w) invokeRestart("muffleWarning")
    )
    files <- sort(list.files(stem, full.names = TRUE), method = "radix")
    list(comparison = comparison, predictions = lapply(files, readRDS))
  })
}
