# Set sizes or widths, under marginal calibration and under the fit, for some of
# the calibration rows. A fit keeps no predictions, so they are found at once.
measure_sizes <- function(fit, coded, data, predictions, u, strata) {
  if (fit$task == "outliers") {
    return(NULL)
  }
  rows <- spread_rows(nrow(data), most_sized_rows(fit))
  predictions <- prediction_table(
    `colnames<-`(prediction_rows(predictions, rows), predictions$names),
    length(rows), "model"
  )
  own <- lapply(coded, function(column) {
    column$places <- column$places[rows]
    column
  })
  columns <- lapply(own, core_column)
  for (i in which(vapply(fit$attributes, reads_label, NA))) {
    used <- intersect(attribute_columns(fit$attributes[[i]]), names(data))
    some <- lapply(as.list(data)[used], vctrs::vec_slice, rows)
    columns[i] <- new_group_columns(
      fit, vctrs::new_data_frame(some, n = length(rows)), predictions,
      fit$attributes[i]
    )
  }
  u <- if (length(u) > 0) u[rows] else u
  list(
    stratum = if (fit$by_label) strata[rows] + 1L else rep(1L, length(rows)),
    codes = matrix(as.integer(unlist(lapply(own, row_codes))), length(rows)),
    before = result_sizes(replace(fit, "method", "marginal"), predictions,
                          list(), u),
    after = result_sizes(fit, predictions, columns, u)
  )
}

most_sized_rows <- function(fit) {
  max(500, min(10000, 200000 %/% max(1, length(fit$labels))))
}

result_sizes <- function(fit, predictions, columns, u) {
  if (fit$task == "labels") {
    kept <- predict_labels(fit, predictions, columns, u, "matrix")
    return(cpp_count_kept(kept))
  }
  result <- predict_intervals(fit, predictions, columns)
  width <- result$.pred_upper - result$.pred_lower
  replace(width, is.na(width), 0)
}

# The mean sizes of the groups in `audit`; NA where the fit has none.
group_sizes <- function(fit, audit) {
  sums <- matrix(0, nrow(audit), 3)
  sizes <- fit$sizes
  families <- if (!is.null(sizes)) unique(audit$attribute_index)
  for (family in families) {
    own <- which(audit$attribute_index == family)
    members <- if (family > 0) fit_families(fit)[[family]]
    place <- vctrs::vec_match(
      cbind(sizes$stratum, sizes$codes[, members, drop = FALSE]),
      cbind(audit$stratum, audit$key[, seq_along(members)])[own, , drop = FALSE]
    )
    found <- !is.na(place)
    sums[own[sort(unique(place))], ] <- rowsum(
      cbind(1, sizes$before, sizes$after)[found, , drop = FALSE], place[found]
    )
  }
  mean_of <- function(total) ifelse(sums[, 1] > 0, total / sums[, 1], NA_real_)
  list(n_sized = sums[, 1], size_before = mean_of(sums[, 2]),
       size_after = mean_of(sums[, 3]))
}
