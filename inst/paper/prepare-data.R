# Turns the public files into the data of the paper's experiments.

# Levels in alphabetical order, whatever the locale.
as_category <- function(text) {
  factor(text, sort(unique(text), method = "radix"))
}

# Moves each label's code by up to 4 either way, within the range of codes.
add_label_noise <- function(labels) {
  codes <- round(as.integer(labels) + stats::runif(length(labels), -4, 4))
  factor(levels(labels)[pmin(pmax(codes, 1), nlevels(labels))], levels(labels))
}

sample_of <- function(x, size) {
  x[sample.int(length(x), size)]
}

# A generator of rows in which one group is small and its labels are noisy. Each
# call thins the group and draws its noise anew.
biased_rows <- function(data, outcome, is_hard, n_hard) {
  force(data)
  force(outcome)
  force(is_hard)
  force(n_hard)
  function(n) {
    hard <- sample_of(which(is_hard), n_hard)
    data[[outcome]][hard] <- add_label_noise(data[[outcome]][hard])
    data[sample_of(c(which(!is_hard), hard), n), ]
  }
}

prepare_nursery <- function(nursery) {
  nursery <- nursery[nursery$class != "recommend", ]
  nursery[] <- lapply(nursery, as_category)
  biased_rows(nursery, "class", nursery$parents == "pretentious", 500)
}

prepare_compas <- function(compas) {
  kept <- which(abs(compas$days_b_screening_arrest) <= 30 &
                  compas$is_recid != -1 & compas$c_charge_degree != "O" &
                  compas$score_text != "N/A")
  categories <- c("c_charge_degree", "race", "age_cat", "sex", "score_text")
  compas <- compas[kept, c(categories, "decile_score")]
  compas$race[compas$race %in% c("Asian", "Native American")] <- "Other"
  compas[categories] <- lapply(compas[categories], as_category)
  biased_rows(compas, "score_text", compas$race == "African-American", 200)
}

# `data` to train and calibrate on, and a generator of `test_data`, half of
# which are outliers. The training file sets the levels and ranges of both.
prepare_adult <- function(training, test) {
  parts <- lapply(list(data = training, test = test), function(rows) {
    rows <- rows[rowSums(rows == "?") == 0, ]
    # The authors take this number for a category.
    rows$education_num <- as.character(rows$education_num)
    cbind(rows[names(rows) != "income"], outlier = rows$income == ">50K")
  })
  reference <- parts$data
  parts <- lapply(parts, function(rows) {
    rows[] <- Map(recode_adult_column, rows, reference)
    rows
  })
  list(data = parts$data, test_data = balanced_rows(parts$test))
}

recode_adult_column <- function(values, reference) {
  if (is.character(values)) {
    shares <- table(reference) / length(reference)
    common <- names(shares)[shares >= 0.1]
    merge <- function(x) ifelse(x %in% common, x, "Others")
    factor(merge(values), levels(as_category(merge(reference))))
  } else if (is.numeric(values)) {
    (values - min(reference)) / diff(range(reference))
  } else {
    values
  }
}

balanced_rows <- function(data) {
  force(data)
  function(n) {
    data[c(sample_of(which(data$outlier), n %/% 2),
           sample_of(which(!data$outlier), n - n %/% 2)), ]
  }
}

# The networks' inputs: each factor as its code from 0.
with_codes <- function(rows, outcome) {
  is_coded <- vapply(rows, is.factor, NA) & names(rows) != outcome
  rows[is_coded] <- lapply(rows[is_coded], function(x) as.integer(x) - 1)
  rows
}

# The authors code Blue as 1, age groups from 1 and regions from 6.
with_synthetic_codes <- function(rows, outcome) {
  rows <- with_codes(rows, outcome)
  rows$color <- 1 - rows$color
  rows$age_group <- rows$age_group + 1
  rows$region <- rows$region + 6
  rows
}
