# The linear predictors, strata and baseline hazards of coxph() and survreg().

# A model's formula needs these, even where survival is not attached.
with_survival <- function(env) {
  names <- c("Surv", "strata", "cluster", "pspline", "ridge")
  list2env(mget(names, asNamespace("survival")), parent = env %||% baseenv())
}

with_own_terms <- function(model) {
  environment(model$terms) <- with_survival(environment(model$terms))
  model
}

# The linear `predictor` and the `stratum` of each row. The offset is added
# here, since predict() variously drops it or centres it.
linear_parts <- function(model, rows) {
  terms <- stats::delete.response(model$terms)
  frame <- stats::model.frame(terms, rows, na.action = stats::na.pass)
  attr(model$terms, "offset") <- NULL
  predictor <- if (inherits(model, "coxph")) {
    stats::predict(model, rows, type = "lp", reference = "sample")
  } else {
    stats::predict(model, rows, type = "lp")
  }
  list(predictor = predictor + (stats::model.offset(frame) %||% 0),
       stratum = stratum_names(frame))
}

# NULL if the model has no strata.
stratum_names <- function(frame) {
  columns <- frame[attr(attr(frame, "terms"), "specials")$strata]
  if (length(columns) > 0) do.call(paste, c(unname(columns), sep = ", "))
}

# strata() pads its labels with spaces, to suit the rows that it is given.
stratum_values <- function(values, strata) {
  if (is.null(strata)) {
    return(values)
  }
  unpadded <- function(x) gsub(" +(,|$)", "\\1", x)
  place <- match(unpadded(strata), unpadded(names(values)))
  if (anyNA(place)) {
    abort_afcp(
      c("The model never saw the stratum {show_text(strata[is.na(place)][1])}.",
        i = "It knows {show_text(unpadded(names(values)))}."),
      "model_levels"
    )
  }
  values[place]
}

# Each stratum's cumulative hazard at `time`, for a linear predictor of 0. It is
# worked out once, so that prediction needs no training rows.
cox_baseline <- function(model, time) {
  specials <- attr(model$terms, "specials")
  if (!is.null(specials$tt)) {
    abort_model_task("effects that change with time")
  }
  y <- model[["y"]]
  predictor <- model$linear.predictors
  stratum <- rep("", length(predictor))
  if (is.null(y) || length(c(specials$strata, attr(model$terms, "offset")))) {
    frame <- cox_frame(model)
    y <- y %||% stats::model.response(frame)
    stratum <- stratum_names(frame) %||% stratum
    offset <- stats::model.offset(frame)
    if (!is.null(offset)) {
      slopes <- replace(model$coefficients, is.na(model$coefficients), 0)
      design <- stats::model.matrix(model, data = frame)
      predictor <- offset + colSums((t(design) - model$means) * slopes)
    }
  }
  check_right_censored(attr(y, "type"))
  weights <- model[["weights"]] %||% rep(1, nrow(y))
  vapply(split(seq_len(nrow(y)), stratum), function(rows) {
    baseline_hazard(time, y[rows, 1], y[rows, 2] == 1, exp(predictor[rows]),
                    weights[rows], model$method == "efron")
  }, 0)
}

# The model finds its rows again by their name, which may now stand for others.
cox_frame <- function(model) {
  frame <- or_null(stats::model.frame(with_own_terms(model)))
  y <- if (!is.null(frame)) stats::model.response(frame)
  if (NROW(y) != model$n ||
        !isTRUE(all.equal(as.vector(model[["y"]] %||% y), as.vector(y),
                          tolerance = 1e-6))) {
    abort_refit("Can't find the rows that the Cox model was fitted to.",
                "model = TRUE")
  }
  frame
}

# A Cox model's cumulative baseline hazard `at` some times. `risk` is each row's
# relative hazard. By Efron's rule, tied events leave the rows at risk in turn.
baseline_hazard <- function(at, time, is_event, risk, weights = 1,
                            is_efron = TRUE) {
  rows <- order(time)
  time <- time[rows]
  weights <- rep_len(weights, length(rows))[rows]
  risk <- weights * risk[rows]
  at_risk <- rev(cumsum(rev(risk)))[match(time, time)]
  events <- which(is_event[rows])
  tie <- vctrs::vec_group_id(time[events])
  tie_mean <- function(x) (rowsum(x[events], tie) / tabulate(tie))[tie]
  n_left <- is_efron * (seq_along(tie) - match(tie, tie))
  steps <- tie_mean(weights) / (at_risk[events] - n_left * tie_mean(risk))
  c(0, cumsum(steps))[findInterval(at, time[events]) + 1]
}
