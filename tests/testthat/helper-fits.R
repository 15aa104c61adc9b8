# Tiny groups and unseen values are the point of many tests, and each warns.
quietly <- function(expr) {
  suppressWarnings(expr, classes = "afcp_warning")
}

# The same for property tests, where wording the warnings would double the time.
unheard <- function(expr) {
  namespace <- asNamespace("afcp")
  rlang::env_binding_unlock(namespace, "warn_afcp")
  rlang::local_bindings(warn_afcp = function(...) NULL, .env = namespace)
  expr
}

# Calibrates on the `scores` of the true outcomes, whatever the task.
fit_scores <- function(method, scores, groups, ..., task = "labels",
                       labels = 1, n_labels = max(labels),
                       sensitive = names(groups)) {
  data <- groups
  if (task == "labels") {
    data$y <- factor(rep_len(labels, length(scores)), seq_len(n_labels))
    model <- matrix(scores, length(scores), n_labels)
  } else if (task == "intervals") {
    # With y = 0, the bounds (s, -s) have the cqr score s.
    data$y <- 0
    model <- cbind(scores, -scores, deparse.level = 0)
  } else {
    model <- scores
  }
  score <- c(labels = "precomputed", intervals = "cqr", outliers = "anomaly")
  unheard(match.fun(method)(
    model, data, sensitive, outcome = if (task != "outliers") "y",
    score = score[[task]], ...
  ))
}

# The three results of a fit for labels or outliers, in one form.
results_of <- function(fit, new_groups, scores, ...) {
  ask <- function(type) {
    unheard(predict(fit, new_groups, predictions = scores, type = type, ...))
  }
  table <- ask(NULL)
  if (fit$task == "outliers") {
    return(list(p_value = cbind(table$.p_value), keep = cbind(!table$.outlier),
                protected = table$.protected))
  }
  keep <- ask("matrix")
  stopifnot(identical(as.matrix(table$.pred_set), keep),
            table$.set_size == rowSums(keep))
  c(list(p_value = unname(ask("p_value")), keep = unname(keep),
         protected = table$.protected),
    if (fit$by_label) list(protected_any = table[[".protected_any"]]))
}
