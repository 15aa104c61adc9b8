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
  writeLines(c(
    x$description, summary_table(x$groups), "", x$verdict, "",
    wrap_text("To check on other rows: assess_coverage(fit, test).")
  ))
  invisible(x)
}

# Of very many groups, those with the strongest sign of a shortfall.
summary_table <- function(groups, most = 60) {
  if (nrow(groups) == 0) {
    return(NULL)
  }
  n_more <- nrow(groups) - most
  groups <- groups[rank(groups$p_value, ties.method = "first") <= most, ]
  status <- if (is.null(groups[["promised"]])) {
    ifelse(groups$protected, "protected", "")
  } else {
    ifelse(groups$promised, "promised", "watched")
  }
  after <- groups[["coverage_after"]]
  lines <- text_table(
    attribute = groups$attribute,
    group = show_group(groups$group),
    label = groups[["label"]],
    n = show_count(groups$n),
    before = show_percent(groups$coverage),
    "95% CI" = sprintf("%.0f-%.0f%%", 100 * groups$conf_low,
                       100 * groups$conf_high),
    after = if (!is.null(after)) show_percent(after),
    status = paste0(ifelse(groups$flagged, "low", ""),
                    ifelse(groups$flagged & status != "", ", ", ""), status),
    .right = 3:(5 + !is.null(after)) + !is.null(groups[["label"]])
  )
  c("", wrap_text("Leave-one-out coverage, before (one threshold) and after:"),
    lines,
    if (n_more > 0) paste("  and", show_count(n_more), "more; see tidy(fit)."))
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
    Coverage = if (!is.null(fit$held_out)) {
      paste0("approximate, not guaranteed (", fit$held_out, ")")
    },
    describe_attributes(fit)
  )
  heads <- formatC(paste0(names(fields), ":"), width = -13)
  c(wrap_text(paste("<afcp_fit>", result, "by", describe_method(fit))),
    unlist(Map(wrap_text, fields, heads), use.names = FALSE))
}

describe_attributes <- function(fit) {
  names <- attribute_names(fit$attributes)
  budgets <- fit$budgets
  if (is.null(budgets)) {
    return(c(Attributes = if (length(names) > 0) show_list(names, 10)))
  }
  is_promised <- seq_along(names) <= budgets$n_promised
  depth <- min(budgets$depth, length(names))
  watched <- c(
    if (!all(is_promised)) {
      paste("every group of", show_list(names[!is_promised], 6))
    },
    if (depth == 2) "every pair of groups",
    if (depth > 2) paste("every combination of 2 to", depth, "groups")
  )
  left_out <- budgets$left_out
  c(
    Promised = if (any(is_promised)) {
      paste0("the target in every group of ", show_list(names[is_promised], 8),
             describe_own_alphas(fit))
    },
    Watched = if (length(watched) > 0) {
      paste0("within ", number_text(budgets$slack), " standard error",
             if (budgets$slack != 1) "s", " of the target in ",
             paste(watched, collapse = ", and in "),
             if (budgets$min_size > 2) {
               paste0(", given ", show_count(budgets$min_size - 1),
                      " rows or more")
             })
    },
    "Left out" = if (length(left_out) > 0) {
      show_list(paste0(names(left_out), " (", left_out, ")"))
    }
  )
}

describe_own_alphas <- function(fit) {
  own <- unlist(Map(function(attribute, alphas) {
    rates <- if (fit$task == "outliers") alphas else 1 - alphas
    sprintf("%s for %s", show_target(rates),
            group_phrases(attribute))[!is.na(alphas)]
  }, fit$attributes[seq_len(fit$budgets$n_promised)], fit$budgets$group_alphas))
  if (length(own) > 0) paste0("; but ", show_list(own, 3))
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

describe_labels <- function(fit) {
  paste0(
    show_list(quote_label(fit$labels), 8),
    if (isTRUE(fit$lone_column$assumed)) {
      paste0("; the one column of predictions is assumed to be the probability",
             " of ", show_text(fit$lone_column$label))
    }
  )
}
