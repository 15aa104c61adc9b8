# Prints a fit on half a screen: what holds, what it cost, what to beware of.

#' @export
print.afcp_fit <- function(x, ...) {
  fit <- check_fit(x, "x")
  counts <- count_strata(fit)
  writeLines(c(
    describe_fit(fit, counts, most = 6), "",
    change_table(fit, counts), "",
    fit_notes(fit, counts, is_brief = TRUE),
    wrap_text("Next: predict(fit, new_data), assess_coverage(fit, test) or
               summary(fit).")
  ))
  invisible(x)
}

# What the fit is, and what it guarantees. Each list names `most` items.
describe_fit <- function(fit, counts, most) {
  paragraph <- function(...) wrap_text(paste(c(...), collapse = " "))
  c(
    paragraph("<afcp_fit>", result_name(fit),
              if (!is.null(fit$outcome)) paste0("for ", fit$outcome$name, ","),
              "by", describe_method(fit)),
    paragraph(describe_calibration(fit, counts), describe_labels(fit, most)),
    paragraph(promise_sentences(fit, most, counts), watched_sentence(fit, most))
  )
}

result_name <- function(fit) {
  switch(fit$score$name, upper = "Upper bounds", lower = "Lower bounds",
         task_of(fit)$results)
}

describe_method <- function(fit) {
  budgets <- fit$budgets
  options <- c(
    if (fit$test_level != 0.05) paste("test_level =", fit$test_level),
    if (fit$max_attributes > 1) paste("max_attributes =", fit$max_attributes),
    if (!is.null(budgets$given_min_size)) paste("min_size =", budgets$min_size),
    if (fit$tight == is.null(budgets)) paste("tight =", fit$tight)
  )
  paste0(fit$method, "(", paste(options, collapse = ", "), ")")
}

describe_calibration <- function(fit, counts) {
  paste0(
    "Calibrated on ", count_words(sum(stratum_sizes(fit)), "row"),
    if (isTRUE(fit$sampling$is_censored)) " whose outcome is known",
    if (!is.null(fit$sampling)) {
      paste0(" (", show_count(audit_everyone(fit, counts)$n_effective),
             " effective rows)")
    },
    ", with the score ", format(fit$score),
    if (!task_of(fit)$has_outcome) " (larger means more unusual)", "."
  )
}

describe_labels <- function(fit, most) {
  c(
    if (length(fit$labels) > 0) {
      paste0("The label", if (length(fit$labels) == 1) " is " else "s are ",
             show_list(quote_label(fit$labels), most), ".")
    },
    if (isTRUE(fit$lone_column$assumed)) {
      paste0("The one column of predictions is assumed to be the probability ",
             "of ", show_text(fit$lone_column$label), ".")
    }
  )
}
