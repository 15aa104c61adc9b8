# Predicts from the additive models of the packages mgcv and gam.

#' @export
adapt.gam <- function(model) {
  family <- model$family
  if (family$family == "Cox PH") {
    abort_survival()
  }
  # Only a single linear predictor with an ordinary link can take an offset.
  if (!is.null(model$call$offset) && !is.null(family$predict)) {
    abort_refit("mgcv can't predict with this family's {.arg offset} argument.",
                "offset() in the formula")
  }
  # mgcv finds an offset() in the training rows' terms, which butcher() drops.
  if (!is.null(model[["model"]]) && is.null(attr(model$model, "terms"))) {
    attr(model$model, "terms") <- model$terms
  }
  # `terms` and `xlevels` leave out some of what only the smooths use.
  levels <- lapply(model$var.summary, levels)
  random <- levels[gam_random_factors(model, levels)]
  linear_adaptor(
    model, "mgcv", labels = gam_labels(model),
    ask = \(rows, ...) gam_predict(model, rows, random, ...),
    inputs = function(data) {
      fixed <- levels[setdiff(names(levels), names(random))]
      rows <- formula_inputs(data, model$pred.formula, fixed)
      rows <- restore_levels(rows, random, allow_new = TRUE)
      if (length(rows) > 0) rows else data # mgcv needs some column.
    }
  )
}

# The factors that the model uses only as the groups of random effects.
gam_random_factors <- function(model, levels) {
  is_random <- vapply(model$smooth, inherits, NA,
                      c("random.effect", "fs.interaction"))
  part <- \(smooths, name) unlist(lapply(smooths, `[[`, name))
  pterms <- if (is.list(model$pterms)) model$pterms else list(model$pterms)
  setdiff(intersect(part(model$smooth[is_random], "term"),
                    names(Filter(length, levels))),
          c(part(model$smooth[!is_random], "term"), part(model$smooth, "by"),
            unlist(lapply(pterms, all.vars))))
}

# A group that training never saw gets the population's prediction: the smooths
# of its factor are left out. `random` holds the levels of those factors.
gam_predict <- function(model, rows, random, ...) {
  if (length(random) == 0) {
    return(stats::predict(model, rows, ...))
  }
  is_new <- matrix(FALSE, nrow(rows), length(random))
  for (j in seq_along(random)) {
    name <- names(random)[j]
    is_new[, j] <- is_new_group(rows, vctrs::new_data_frame(random[j]))
    rows[[name]] <- factor(replace(rows[[name]], is_new[, j], random[[j]][1]),
                           random[[j]])
  }
  parts <- vctrs::vec_group_loc(is_new)$loc
  values <- lapply(parts, function(part) {
    absent <- names(random)[is_new[part[1], ]]
    smooths <- Filter(\(smooth) any(smooth$term %in% absent), model$smooth)
    as.matrix(stats::predict(model, take_rows(rows, part), ...,
                             exclude = unlist(lapply(smooths, `[[`, "label"))))
  })
  do.call(rbind, values)[order(unlist(parts)), ]
}

# mgcv's families for several labels take them as consecutive whole numbers.
gam_labels <- function(model) {
  family <- model$family
  if (family$family == "multinom") {
    as.character(0:family$nlp)
  } else if (startsWith(family$family, "Ordered Categorical")) {
    as.character(seq_len(family$n.theta + 2))
  } else {
    binomial_labels(model)
  }
}

# The formula calls these, but its package may be unattached or masked by mgcv.
#' @export
adapt.Gam <- function(model) {
  check_installed("gam", "to use a <Gam> model")
  environment(model$terms) <- list2env(
    list(s = gam::s, lo = gam::lo, random = gam::random),
    parent = environment(model$terms)
  )
  # This package's gam() can drop an `offset` argument before it fits.
  if (is.null(model[["offset"]])) {
    model$call$offset <- NULL
  }
  linear_adaptor(model, compare = function(data) {
    rows_by_frame(model, data, terms = model$terms)
  })
}
