# Chooses the weights and clusters of an audit.

# Those given in the call; or else the fit's own columns, where the new rows
# have them. A survey design brings its own.
sampling_arguments <- function(source, columns, options) {
  own <- function(name) {
    name <- source[["sampling"]][[name]]
    if (is.null(options$design) && any(name %in% columns)) name
  }
  list(weights = options$weights %||% own("weights_name"),
       cluster = options$cluster %||% own("cluster_name"))
}

audit_sampling <- function(source, new_data, options) {
  given <- sampling_arguments(source, names(new_data), options)
  sampling <- read_sampling(new_data, given$weights, given$cluster, "new_data")
  sampling$data <- NULL
  sampling$is_weighted <- !is.null(sampling$weights)
  sampling$is_clustered <- !is.null(sampling$cluster)
  # subset() can't drop the rows of a calibrated design, so gives them weight 0.
  if (!is.null(sampling$design[["postStrata"]])) {
    sampling$is_inside <- sampling$weights > 0
  }
  sampling
}

# The rows outside such a subset become copies of one inside, and so make no
# group of their own.
fill_outside <- function(data, sampling) {
  if (is.null(sampling$is_inside)) {
    return(data)
  }
  take_rows(data, ifelse(sampling$is_inside, seq_len(nrow(data)),
                         which.max(sampling$is_inside)))
}

# Fits that bring different weights are judged in different populations.
warn_if_weights_differ <- function(sources, columns, options) {
  used <- lapply(sources, \(x) sampling_arguments(x, columns, options)$weights)
  if (length(unique(used)) > 1) {
    warn_afcp(
      c("The fits are assessed with different weights, each with its own, so
         their figures can't be compared.",
        i = "To use the same for all, add
             {.code weights = {show_text(unlist(used)[[1]])}}."),
      "mixed_weights"
    )
  }
}

# A row of weight 0 changes no rate, so it may lack values. It borrows them from
# a row that counts. `x` is the data, or the predictions.
fill_unweighted <- function(x, weights) {
  if (min(weights, 1) > 0 || NROW(x) != length(weights)) {
    return(x)
  }
  if (is.data.frame(x)) {
    return(plain_frame(x, \(column) fill_unweighted(column, weights)))
  }
  if (!is.atomic(x) || !anyNA(x)) {
    return(x)
  }
  is_lacking <- weights == 0 & rowSums(cbind(is.na(x))) > 0
  take_rows(x, replace(seq_along(weights), is_lacking, which.max(weights)))
}

# Rows that were lost before the horizon have no outcome, and others stand in
# for them. As at calibration, rows of weight 0 have no say in that.
with_censoring <- function(sampling, fit, new_data, predictions, coded) {
  rows <- list(data = new_data, predictions = predictions,
               y = read_outcome(fit$outcome, new_data, "new_data"))
  counted <- counted_rows(sampling$weights)
  if (!is.null(counted)) {
    rows <- slice_rows(rows, counted)
    coded <- lapply(coded, \(x) replace(x, "places", list(x$places[counted])))
  }
  weights <- outcome_weights(fit$model, rows$data, rows$y, rows$predictions,
                             coded)
  if (is.null(weights)) {
    return(sampling)
  }
  sampling$censoring_doubt <- attr(weights, "doubt")
  weights <- replace(double(nrow(new_data)), counted %||% TRUE, weights)
  if (!is.null(sampling$design)) {
    sampling$design <- reweigh_design(sampling$design, weights)
  }
  sampling$has_own_weights <- sampling$is_weighted
  sampling$weights <- (sampling$weights %||% 1) * weights
  sampling$is_weighted <- sampling$is_censored <- TRUE
  sampling
}

reweigh_design <- function(design, factor) {
  if (!inherits(design, "survey.design2")) {
    abort_afcp(
      c("Censored outcomes can't be assessed in a {.cls {class(design)[1]}}
         design.",
        i = "Pass its rows, with {.arg weights} and {.arg cluster}."),
      "conflict"
    )
  }
  design$prob <- design$prob / factor
  design
}

# What an assessment keeps, to say what it used and what the fit had.
sampling_record <- function(sampling, source) {
  has_weights <- sampling$has_own_weights %||% sampling$is_weighted
  list(
    is_design = !is.null(sampling$design), is_sampled = is_sampled(sampling),
    has_weights = has_weights, is_censored = isTRUE(sampling$is_censored),
    weights_name = sampling$weights_name, cluster_name = sampling$cluster_name,
    censoring_doubt = sampling$censoring_doubt,
    unused = unused_sampling(sampling, source)
  )
}

# Which of "weights" and "clusters" the fit had, and its assessment lacks.
unused_sampling <- function(sampling, source) {
  own <- source[["sampling"]]
  lacks_weights <- isTRUE(own$is_weighted) && !sampling$is_weighted &&
    !is_censored(source[["model"]])
  c(if (lacks_weights) "weights", if (lacks_clusters(sampling, own)) "clusters")
}

lacks_clusters <- function(sampling, own) {
  isTRUE(own$is_clustered) && !sampling$is_clustered &&
    (is.null(sampling$design) ||
       (knows_clusters(sampling$design) && !own$is_design))
}
