#' @export
print.afcp_fit <- function(x, ...) {
  fit <- check_fit(x, "x")
  writeLines(c(describe_fit(fit), "", verdict(fit), "", wrap_text(
    "Next: predict(fit, new_data), assess_coverage(fit, test) or summary(fit)."
  )))
  invisible(x)
}

#' @rdname tidy.afcp_fit
#' @export
summary.afcp_fit <- function(object, ...) {
  check_no_dots(...)
  fit <- check_fit(object, "object")
  structure(
    list(description = describe_fit(fit),
         groups = tidy.afcp_fit(object, by_label = fit$by_label),
         verdict = verdict(fit, with_table = FALSE)),
    class = "afcp_summary"
  )
}

#' @export
print.afcp_summary <- function(x, ...) {
  groups <- x$groups
  table <- if (nrow(groups) > 0) {
    c("", "Leave-one-out coverage under marginal calibration:", text_table(
      attribute = groups$attribute,
      group = show_group(groups$group),
      label = groups[["label"]],
      n = show_count(groups$n),
      missed = show_count(groups$missed),
      coverage = show_percent(groups$coverage),
      "95% CI" = sprintf("%.1f-%.1f%%", 100 * groups$conf_low,
                         100 * groups$conf_high),
      status = paste0(ifelse(groups$flagged, "low", ""),
                      ifelse(groups$flagged & groups$protected, ", ", ""),
                      ifelse(groups$protected, "protected", "")),
      .right = 3:6 + !is.null(groups[["label"]])
    ))
  }
  writeLines(c(x$description, table, "", x$verdict, "", wrap_text(
    "For this fit's own coverage and sizes, use assess_coverage(fit, test)."
  )))
  invisible(x)
}

describe_fit <- function(fit) {
  result <- switch(fit$task,
    labels = "Prediction sets",
    intervals = "Prediction intervals",
    outliers = "Outlier tests"
  )
  target <- if (fit$task == "outliers") {
    paste("at most", show_target(fit$alpha), "of inliers called outliers")
  } else {
    paste0(show_target(1 - fit$alpha), " coverage of ", fit$outcome$name,
           if (fit$by_label) ", for each label")
  }
  fields <- c(
    Target = target,
    Labels = if (fit$task == "labels") describe_labels(fit),
    Score = paste0(format(fit$score),
                   if (fit$task == "outliers") " (larger means more unusual)"),
    Calibration = paste(show_count(sum(stratum_sizes(fit))),
                        if (sum(stratum_sizes(fit)) == 1) "row" else "rows"),
    Attributes = if (length(fit$attributes) > 0) {
      show_list(attribute_names(fit$attributes), 10)
    }
  )
  heads <- formatC(paste0(names(fields), ":"), width = -13)
  c(wrap_text(paste("<afcp_fit>", result, "by", describe_method(fit))),
    unlist(Map(wrap_text, fields, heads), use.names = FALSE))
}

describe_method <- function(fit) {
  options <- c(
    if (fit$test_level != 0.05) paste("test_level =", fit$test_level),
    if (fit$max_attributes > 1) paste("max_attributes =", fit$max_attributes),
    if (fit$tight) "tight = TRUE"
  )
  paste0(fit$method, "(", paste(options, collapse = ", "), ")")
}

describe_labels <- function(fit) {
  paste0(
    show_list(quote_label(fit$labels), 8),
    if (isTRUE(fit$lone_column$assumed)) {
      paste0("; the one column of predictions is assumed to be the probability",
             " of ", show_text(fit$lone_column$label))
    }
  )
}
