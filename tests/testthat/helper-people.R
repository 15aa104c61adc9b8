# `p` is a model's probability of "yes". It is less sure in the south.
people_rows <- function(n, seed) {
  withr::local_seed(seed)
  region <- rep_len(c("south", "north", "north", "east"), n)
  y <- rep_len(c("yes", "no", "no"), n)
  doubt <- round(runif(n, 0, ifelse(region == "south", 0.9, 0.5)), 3)
  data.frame(region = region, sex = sample(c("F", "M"), n, replace = TRUE),
             age = sample(5:90, n, replace = TRUE), y = y,
             p = ifelse(y == "yes", 1 - doubt, doubt))
}

people <- people_rows(80, seed = 1)
newcomers <- people_rows(12, seed = 2)

probabilities_of <- function(rows, labels = c("no", "yes")) {
  matrix(c(1 - rows$p, rows$p), ncol = 2, dimnames = list(NULL, labels))
}

# This method uses every group, so a slip in coding one shows in the p-values.
fit_people <- function(data = people, sensitive = "region", outcome = "y",
                       model = probabilities_of(data), ...,
                       method = "partial_equalized") {
  do.call(method, alist(model, data, sensitive, outcome, ...))
}

predict_people <- function(fit, new_data = newcomers, ...,
                           predictions = probabilities_of(new_data)) {
  predict(fit, new_data, predictions = predictions, ...)
}

p_values_of <- function(fit, ...) {
  unname(predict_people(fit, ..., type = "p_value"))
}

# The p-values of `newcomers` by the literal method, for one attribute.
literal_p_values <- function(groups = people$region,
                             new_groups = newcomers$region) {
  literal_sets(
    list(scores = 1 - ifelse(people$y == "yes", people$p, 1 - people$p),
         labels = 1, groups = cbind(group = paste(groups)),
         new_groups = cbind(group = paste(new_groups)),
         new_scores = 1 - probabilities_of(newcomers)),
    list(method = "partial_equalized", alpha = 0.1, by_label = FALSE)
  )$p_value
}

with_column <- function(data, name, values) {
  data[[name]] <- values
  data
}

# Every warning that `expr` raises, by its first class.
warning_classes <- function(expr) {
  classes <- character()
  withCallingHandlers(expr, warning = function(warning) {
    classes <<- c(classes, class(warning)[1])
    invokeRestart("muffleWarning")
  })
  classes
}
