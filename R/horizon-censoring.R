# Estimates each row's chance of staying uncensored, and weights it by that.

#' @export
outcome_weights.afcp_held_out <- function(model, data, y, predictions, groups) { # nolint
  outcome_weights(model$model, data, y, predictions, groups)
}

#' @export
outcome_weights.afcp_horizon_model <- function(model, data, y, # nolint
                                               predictions, groups) {
  horizon <- model$info$horizon
  time <- read_times(horizon_outcome(model$info, data), data, "data")$time
  check_follow_up(horizon, time, "these rows")
  is_lost <- y == "no_event" & time < horizon
  if (!any(is_lost)) {
    return(NULL)
  }
  # A row that is censored at the time of an event outlasts that event. So ranks
  # are used, with each censored row half a rank later.
  time <- vctrs::vec_rank(pmin(time, horizon), ties = "dense") + is_lost / 2
  column <- match_columns(predictions, horizon_labels, NULL, NULL,
                          list(name = "lac"))[2]
  risk <- prediction_column(predictions, abs(column))
  risk <- if (column < 0) 1 - risk else risk
  check_complete(which_missing(risk), "The prediction")
  codes <- lapply(groups, censoring_codes, data)

  relative <- censoring_hazards(
    time, is_lost, cbind(log(-log1p(-pmin(pmax(risk, 1e-4), 1 - 1e-4))),
                         group_dummies(codes, time, is_lost))
  )
  baseline <- baseline_hazard(time, time, is_lost, relative)
  # The cap only keeps sums of squares finite.
  weights <- ifelse(is_lost, 0, exp(pmin(baseline * relative, 50)))
  doubt <- censoring_doubt(weights, groups, codes, y == "no_event" & !is_lost,
                           is_lost)
  if (!is.null(doubt)) {
    warn_afcp(c("{doubt}", i = "Give {.fn at_horizon} an earlier {.arg time}."),
              "censoring")
  }
  structure(weights, doubt = doubt)
}

# Each row's group. A lost row's label is unknown, so all rows are given one.
censoring_codes <- function(coded, data) {
  if (!reads_label(coded$attribute)) {
    return(row_codes(coded))
  }
  coded <- or_null(code_by_label(coded$attribute, data, horizon_labels))
  if (is.null(coded)) rep(1L, nrow(data)) else row_codes(coded)
}

# A column of 0 and 1 for each group, but for each attribute's largest. If there
# are too many, those are kept whose count of lost rows is furthest from what
# equal censoring would give.
group_dummies <- function(codes, time, is_lost) {
  expected <- baseline_hazard(time, time, is_lost, rep(1, length(time)))
  found <- vctrs::vec_rbind(!!!lapply(seq_along(codes), function(i) {
    sums <- rowsum(cbind(1, is_lost, expected), codes[[i]])
    vctrs::data_frame(
      attribute = i, code = as.integer(rownames(sums)),
      gap = unname((sums[, 2] - sums[, 3])^2 / (sums[, 3] + 1))
    )[-which.max(sums[, 1]), ]
  }))
  kept <- utils::head(order(-as.double(found$gap)),
                      min(60, max(10, sum(is_lost) %/% 10)))
  vapply(kept, function(i) {
    as.double(codes[[found$attribute[i]]] == found$code[i])
  }, double(length(time)))
}

# Each row's relative hazard of being censored. A group with no lost row has a
# slope that runs towards minus infinity, which is harmless: its weights are 1.
censoring_hazards <- function(time, is_lost, predictors) {
  fit <- with_context(
    suppressWarnings(survival::coxph.fit(
      predictors, survival::Surv(time, is_lost), strata = NULL, offset = NULL,
      init = NULL, control = survival::coxph.control(), weights = NULL,
      method = "efron", rownames = NULL, resid = FALSE
    )),
    "Can't fit the Cox model of censoring.", "censoring"
  )
  exp(pmax(fit$linear.predictors - max(fit$linear.predictors), -500))
}

# No weight can stand for rows of a kind that is hardly ever followed up. This
# gives two sentences that say so, or NULL.
censoring_doubt <- function(weights, groups, codes, is_followed, is_lost) {
  unfollowed <- unlist(Map(function(coded, codes) {
    lost <- tabulate(codes[is_lost], max(codes))
    found <- which(lost >= 10 & tabulate(codes[is_followed], max(codes)) == 0)
    if (length(found) > 0 && !reads_label(coded$attribute)) {
      paste(coded$attribute$name, "=", group_names(coded$attribute)[found])
    }
  }, groups, codes))
  n_heavy <- which(cumsum(sort(weights, TRUE)) > sum(weights) / 2)[1]
  if (length(unfollowed) > 0) {
    paste0("No row was followed until the horizon in ", show_list(unfollowed),
           ". Only events were seen there, so its figures may be far from the ",
           "truth, and its coverage far from the target.")
  } else if (n_heavy <= length(weights) / 20) {
    paste("After censoring,", show_count(n_heavy), "of",
          show_count(length(weights)), "rows",
          if (n_heavy == 1) "carries" else "carry", "most of the weight. Too",
          "little is known of the censored rows, so coverage may be far from",
          "the target.")
  }
}
