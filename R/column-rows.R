# Takes rows from a data frame, and checks that none lacks a value.

take_rows <- function(data, rows) {
  vctrs::vec_slice(data, rows)
}

# Tibbles, grouped tibbles and data.tables each subset in their own way.
plain_frame <- function(data, read = identity) {
  vctrs::new_data_frame(lapply(data, read), n = nrow(data))
}

# Allocates nothing for a complete vector, unless its class defines what is NA.
which_missing <- function(x) {
  if (anyNA(unclass(x)) || (is.object(x) && !is.factor(x))) which(is.na(x))
}

check_complete <- function(missing_rows, what) {
  if (length(missing_rows) > 0) {
    abort_afcp(
      c("{what} is missing in {show_rows(missing_rows)}.",
        i = "Fill in or remove {cli::qty(length(missing_rows))}th{?is/ese}
             row{?s} yourself: none is dropped for you."),
      "missing_values",
      rows = as.integer(missing_rows)
    )
  }
}

check_finite <- function(x, what) {
  if (is.infinite(max(x, 0, na.rm = TRUE) - min(x, 0, na.rm = TRUE)) &&
        any(is.infinite(x))) {
    abort_afcp(
      c("{what} is infinite in {show_rows(which(is.infinite(x)))}.",
        i = "Intervals need finite numbers."),
      "infinite_values"
    )
  }
}

# Steps of the golden ratio fall in with no cycle in the rows, and draw no
# random numbers.
spread_rows <- function(n, most) {
  if (n <= most) {
    return(seq_len(n))
  }
  sort(unique(floor(n * ((seq_len(most) * (sqrt(5) - 1) / 2) %% 1)) + 1))
}
