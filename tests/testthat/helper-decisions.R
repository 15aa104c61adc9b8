# Scores 1 to 100 with the labels "1" and "2": the threshold is 91 for everyone,
# 87 for group "a" and 99 for group "b".
fit_to_decide <- function(method = "partial_equalized") {
  fit_hundred(method, n_labels = 2, groups = hundred_groups()["g"])
}

# Each kind of row, with its two scores, and what is decided before and after.
rows_to_decide <- function() {
  kinds <- utils::read.table(header = TRUE, text = "
    g  s1  s2 y times before   after
    a   0 200 1    27 1        1
    a   0 200 2     3 1        1
    a 300 200 2     4 2        2
    a 300 200 1     2 2        2
    a   0   0 1     4 (refer)  (refer)
    b   0 200 1    10 1        1
    b   0  95 2    15 1        (refer)
    b  96  95 1     5 2        (refer)
  ")
  kinds[rep(seq_len(nrow(kinds)), kinds$times), ]
}

assess_decided <- function(rows = rows_to_decide(), ...,
                           fit = fit_to_decide(), data = rows) {
  assess_decisions(fit, data, predictions = cbind("1" = rows$s1, "2" = rows$s2),
                   ...)
}
