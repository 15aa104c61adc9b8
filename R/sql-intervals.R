# The ends of a row's interval, to the same bit as src/core/intervals.cpp gives.
# `is_valid` tells an empty interval from a missing prediction.
sql_intervals <- function(query, fit, predictions, limits = NULL) {
  dialect <- query$dialect
  predicted <- predicted_columns(query, fit, predictions)
  query$answers$.pred <- function() {
    middle <- sprintf("(%s + %s) / 2", predicted$lower, predicted$upper)
    new_term(if (fit$score$name == "cqr") middle else predicted$lower,
             "numeric")
  }
  reaches <- sql_reaches(query, fit)
  is_valid <- valid_rows(query, c(
    sprintf("ABS(%s) < %s", unique(unlist(predicted)),
            sql_number(Inf, dialect)),
    sprintf("%s > 0", predicted$scale)
  ))
  ends <- lapply(reaches, function(reach) {
    widened(query, predicted, sql_case(is_valid, reach))
  })
  is_kept <- paste(ends$open[1], "<=", ends$open[2])
  ends <- ends$closed
  if (!is.null(limits)) {
    limits <- sql_number(limits, dialect)
    ends <- sprintf("%s(%s, %s)", c(dialect$greatest, dialect$least), ends,
                    limits)
    is_kept <- all_of(c(is_kept, paste(ends[1], "<=", ends[2])))
  }
  structure(
    c(.pred_lower = sql_case(is_kept, ends[1]),
      .pred_upper = sql_case(is_kept, ends[2])),
    is_valid = is_valid
  )
}

predicted_columns <- function(query, fit, predictions) {
  if (fit$score$name == "residual") {
    check_column_total(predictions, 1, fit, "one column of predictions")
    point <- prediction_values(query, predictions)
    return(list(lower = point, upper = point))
  }
  check_column_total(predictions, 2, fit, switch(fit$score$name,
    cqr = "two columns: the lower and the upper quantile",
    scaled = "two columns: the prediction and its scale"
  ))
  values <- prediction_values(query, predictions)
  # R's rules for the columns' roles are put to a row that holds their places.
  names <- names(predictions) %||% predictions
  if (fit$score$name == "scaled" && is.null(names(predictions)) &&
        !any(names %in% scaled_columns)) {
    names <- scaled_columns
  }
  places <- matrix(c(1, 2), 1, dimnames = list(NULL, names))
  roles <- predicted_bounds(prediction_table(places, 1, "predictions"),
                            fit$score, fit$column_names)
  lapply(Filter(length, roles), function(place) values[place])
}

# The score that sets the ends, as in kept_values(). When every score short of
# the marginal threshold is kept, the interval is `closed` at that threshold,
# unless its `open` form is empty. Otherwise the two are the same.
sql_reaches <- function(query, fit) {
  dialect <- query$dialect
  rule <- threshold_lookups(fit, most_sql_thresholds)
  limits <- sql_thresholds(query, fit, rule)[[1]]
  if (rule$marginal == Inf) {
    limits <- limits[1]
  }
  if (rule$shared || length(unique(limits)) == 1) {
    reach <- sql_extreme(dialect$greatest, limits)
    return(list(closed = reach, open = reach))
  }
  marginal <- sql_number(rule$marginal, dialect)
  reach <- function(otherwise) {
    sql_case(paste(limits[3:1], c(">", ">=", "<"), marginal),
             c(limits[3], marginal, limits[1]), otherwise)
  }
  # Only a pair of quantiles can leave no value with a score so low.
  short <- if (fit$score$name == "cqr") previous_double else identity
  list(closed = reach(marginal),
       open = reach(sql_number(short(rule$marginal), dialect)))
}

# Times this, a double becomes its neighbour toward zero; divided by it, its
# neighbour away from zero.
almost_one <- 1 - 2^-53

previous_double <- function(x) {
  min(x * almost_one, x / almost_one, x - 2^-1074)
}

# The neighbour of `x` in a `direction`; but 0 stays 0.
sql_neighbour <- function(x, direction, dialect) {
  sprintf("%s(%s * %s, %2$s / %3$s)",
          if (direction > 0) dialect$greatest else dialect$least, x,
          sql_number(almost_one, dialect))
}

widened <- function(query, predicted, reach) {
  dialect <- query$dialect
  reach <- define_column(query, "reach", reach)
  is_infinite <- paste(reach, "=", sql_number(Inf, dialect))
  distance <- define_column(query, "distance", sql_case(
    paste(reach, "<", sql_number(Inf, dialect)), sprintf(dialect$double, reach)
  ))
  if (!is.null(predicted$scale)) {
    distance <- unscaled(query, distance, predicted$scale)
  }
  ends <- c(
    paste("0 -", farthest(query, sprintf("(0 - %s)", predicted$lower),
                          distance)),
    farthest(query, predicted$upper, distance)
  )
  infinite <- sql_number(c(-Inf, Inf), dialect)
  define_columns(query, "end", c(sql_case(is_infinite, infinite[1], ends[1]),
                                 sql_case(is_infinite, infinite[2], ends[2])))
}

# The largest d for which d / scale <= reach: their product, or a neighbour.
unscaled <- function(query, reach, scale) {
  product <- define_column(query, "product", paste(reach, "*", scale))
  tried <- c(sql_neighbour(product, 1, query$dialect), product)
  define_column(query, "distance", sql_case(
    sprintf("%s / %s <= %s", tried, scale, reach), tried,
    sql_neighbour(product, -1, query$dialect)
  ))
}

# The largest y for which y - from <= reach, as doubles compute it. In exact
# arithmetic the bound is from + reach + half the gap above reach. That is
# summed with the rounding error of from + reach (Knuth's two-sum), which gives
# one of the two doubles beside the bound; the test itself tells which.
farthest <- function(query, from, reach) {
  dialect <- query$dialect
  sum <- sprintf("(%s + %s)", from, reach)
  error <- sprintf("((%1$s - (%3$s - (%3$s - %1$s))) + (%2$s - (%3$s - %1$s)))",
                   from, reach, define_column(query, "sum", sum))
  half_gap <- define_column(query, "slack", sprintf(
    "(%s - %s) / 2", sql_neighbour(reach, 1, dialect), reach
  ))
  near <- define_column(query, "near", sprintf(
    "%s + (%s + %s)", define_column(query, "sum", sum), error, half_gap
  ))
  sql_case(sprintf("%s - %s <= %s", near, from, reach), near,
           sql_neighbour(near, -1, dialect))
}
