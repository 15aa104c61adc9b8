pick <- function(values) {
  values[[sample(length(values), 1)]]
}

# Skewed, so that some groups are tiny. "z" is a value for new rows only.
random_groups <- function(n, n_values, unseen = 0) {
  groups <- vapply(n_values, function(k) {
    sample(c(letters[seq_len(k)], "z"), n, replace = TRUE,
           prob = c(0.5^seq_len(k), unseen))
  }, character(n))
  matrix(groups, n, dimnames = list(NULL, paste0("g", seq_along(n_values))))
}

# Whole scores, so that ties are common, and higher in each group "b".
random_problem <- function(n = pick(c(1:9, 10 * 1:6, 19, 29, 39, 49)),
                           n_labels = pick(1:4), n_new = 4,
                           top = pick(c(2, 6, 40))) {
  n_values <- sample(4, pick(1:4), replace = TRUE)
  groups <- random_groups(n, n_values)
  hardness <- drop((groups == "b") %*% sample(0:top, ncol(groups), TRUE))
  scores <- sample(top, n, replace = TRUE) + hardness
  # Candidates on and beside the largest scores reach all three states.
  near_top <- utils::head(sort(scores, decreasing = TRUE), n %/% 2 + 1)
  candidates <- c(0, near_top, near_top + 0.5)
  list(
    scores = as.double(scores), groups = groups,
    labels = sample(n_labels, n, replace = TRUE),
    new_groups = random_groups(n_new, n_values, unseen = 0.1),
    new_scores = matrix(sample(candidates, n_new * n_labels, TRUE), n_new)
  )
}

method_names <- c("marginal", "partial_equalized", "exhaustive", "afcp",
                  "afcp_groups")

random_options <- function(task, method = pick(c(method_names, rep("afcp", 3),
                                                 "afcp_groups"))) {
  list(
    method = method,
    alpha = pick(c(0.05, 0.1, 0.1, 0.2, 0.25, 0.29, 0.5)),
    by_label = task == "labels" && runif(1) < 0.3,
    test_level = pick(c(0.05, 0.17, 0.43, 1)),
    max_attributes = pick(c(1, 1, 2, 3, 8)),
    tight = method == "afcp" && runif(1) < 0.4
  )
}

# The options that the method takes.
arguments_of <- function(options) {
  options[names(options) %in% names(formals(options$method))]
}

fit_problem <- function(problem, options, task = "labels") {
  do.call(fit_scores, c(
    list(options$method, problem$scores, as.data.frame(problem$groups),
         task = task, labels = problem$labels,
         n_labels = ncol(problem$new_scores)),
    arguments_of(options)
  ))
}

solve_problem <- function(problem, options, task = "labels") {
  results_of(fit_problem(problem, options, task),
             as.data.frame(problem$new_groups), problem$new_scores)
}
