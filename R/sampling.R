# Reads how the rows were sampled: their weights and clusters, from the
# arguments or from a survey design.

# `weights` is NULL or a double for each row, and `cluster` NULL or a code from
# 1. The names are those of the columns that they came from, if they did.
read_sampling <- function(data, weights = NULL, cluster = NULL, arg = "data") {
  check_supplied(data, arg)
  check_quoted(weights)
  check_quoted(cluster)
  design <- if (is_design(data)) data
  if (!is.null(design)) {
    data <- design_rows(design, weights, cluster, arg)
    weights <- unlist(stats::weights(design, type = "sampling"),
                      use.names = FALSE)
  }
  check_data_frame(data, arg)
  weights_name <- if (rlang::is_string(weights)) as_utf8(unname(weights))
  if (!is.null(weights_name)) {
    weights <- read_column(weights_name, data, arg)
  }
  weights <- if (!is.null(weights)) as_weights(weights, nrow(data), arg)
  codes <- if (is.null(cluster)) {
    design_clusters(design)
  } else {
    read_clusters(cluster, data, arg)
  }
  check_several_clusters(codes, weights, arg)
  list(data = data, weights = weights, cluster = codes, design = design,
       weights_name = weights_name,
       cluster_name = if (!is.null(cluster)) as_utf8(unname(cluster)))
}

# srvyr's designs have these classes too.
is_design <- function(x) {
  inherits(x, c("survey.design", "svyrep.design"))
}

# A replicate design does not, so its clusters may be named.
knows_clusters <- function(x) {
  inherits(x, "survey.design")
}

design_rows <- function(design, weights, cluster, arg) {
  check_installed("survey", "to read a survey design")
  repeated <- c(
    if (!is.null(weights)) "weights",
    if (!is.null(cluster) && knows_clusters(design)) "cluster"
  )
  if (length(repeated) > 0) {
    abort_afcp(
      c("{.arg {repeated}} can't be used when {.arg {arg}} is a survey design.",
        i = "The design brings its own weights and clusters."),
      "conflict"
    )
  }
  rows <- design[["variables"]] %||% design[["phase1"]]$sample$variables
  if (!is.data.frame(rows)) {
    abort_afcp(
      c("The survey design in {.arg {arg}} does not hold its rows.",
        i = "Make it from a data frame, not from a database."),
      "argument"
    )
  }
  rows
}

# The first-stage units, whose numbers may start again in each stratum. NULL if
# each row was sampled on its own.
design_clusters <- function(design) {
  first_phase <- design[["phase1"]]$sample %||% design
  if (is.null(first_phase[["cluster"]])) {
    return(NULL)
  }
  codes <- vctrs::vec_group_id(vctrs::data_frame(
    stratum = first_phase$strata[[1]], unit = first_phase$cluster[[1]]
  ))
  if (attr(codes, "n") < length(codes)) as.vector(codes)
}

as_weights <- function(weights, n_rows, arg) {
  if (inherits(weights, "hardhat_frequency_weights")) {
    abort_afcp(
      c("{.arg weights} must be sampling weights, not frequency weights.",
        i = "A frequency weight counts identical rows. Repeat each row that
             many times instead, as {.fn tidyr::uncount} does."),
      "weights"
    )
  }
  if (!is.numeric(weights) || NCOL(weights) != 1) {
    abort_argument(weights, "weights",
                   "numbers, or a numeric column's name in quotes")
  }
  if (length(weights) != n_rows) {
    abort_afcp(
      "{.arg weights} has {length(weights)} value{?s}, but {.arg {arg}} has
       {n_rows} row{?s}.",
      "weights"
    )
  }
  weights <- as.double(unclass(column_values(weights)))
  if (n_rows > 0) {
    check_weight_values(weights)
  }
  weights
}

check_weight_values <- function(weights) {
  refuse <- function(is_bad, problem) {
    abort_afcp(
      c("{.arg weights} is {problem} in {show_rows(which(is_bad))}.",
        i = "Each weight must be a finite number, 0 or more. A weight of 0
             leaves its row out."),
      "weights"
    )
  }
  if (anyNA(weights)) refuse(is.na(weights), "missing")
  if (min(weights) < 0) refuse(weights < 0, "negative")
  largest <- max(weights)
  if (largest == Inf) refuse(weights == Inf, "infinite")
  if (largest == 0) {
    abort_afcp("{.arg weights} is 0 in every row, which leaves no rows.",
               "weights")
  }
}

read_clusters <- function(cluster, data, arg) {
  if (!rlang::is_string(cluster)) {
    abort_argument(cluster, "cluster", "one column's name in quotes")
  }
  ids <- column_values(read_column(cluster, data, arg))
  if (anyNA(ids)) {
    abort_afcp(
      c("The cluster {show_text(cluster)} is missing in
         {show_rows(which(is.na(ids)))}.",
        i = "Give a row that belongs with no other a cluster of its own."),
      "cluster"
    )
  }
  values <- cpp_index_values(ids)
  # One text can be two values, if it comes in two encodings.
  codes <- vctrs::vec_group_id(as.vector(.subset(ids, values$first)))
  if (attr(codes, "n") == length(codes)) {
    as.integer(values$places)
  } else {
    codes[as.integer(values$places)]
  }
}

check_several_clusters <- function(codes, weights, arg) {
  if (length(weights) > 0 && min(weights) == 0) {
    codes <- codes[weights > 0]
  }
  if (length(codes) > 0 && min(codes) == max(codes)) {
    abort_afcp(
      c("All the rows of {.arg {arg}} that count are in a single cluster.",
        i = "One cluster can't show how much clusters differ. Use rows from
             many, such as many patients or schools."),
      "cluster"
    )
  }
}
