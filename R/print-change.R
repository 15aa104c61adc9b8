most_listed <- 6

# Before and after, for everyone and for the groups in `shown`.
change_table <- function(fit, audit, shown, most = most_listed) {
  everyone <- audit_groups(fit, audit[audit$attribute_index == 0, ])
  listed <- utils::head(shown, most)
  rows <- vctrs::vec_rbind(everyone, listed)
  columns <- c(list(n = show_count(rows$n)), change_columns(fit, rows))
  numbers <- do.call(text_table, c(
    columns, if (nrow(listed) > 0) list(" " = c("", group_status(fit, listed))),
    list(.right = seq_along(columns))
  ))
  c(
    wrap_text("From one threshold for everyone to this fit, on its own rows:"),
    name_lines(c("", "everyone", name_groups(fit, listed)), numbers),
    if (nrow(shown) > most) {
      paste("  and", show_count(nrow(shown) - most), "more; see summary(fit).")
    }
  )
}

# A name that does not fit beside its line goes above it.
name_lines <- function(names, lines) {
  names <- paste0("  ", printable(names))
  room <- line_width() - max(nchar(lines, "width"))
  fits <- nchar(names, "width") <= room
  width <- max(0, nchar(names[fits], "width"))
  beside <- ifelse(fits, names, "")
  lines <- paste0(beside, strrep(" ", width - nchar(beside, "width")), lines)
  above <- ifelse(fits | names == "  ", NA, shorten(names, line_width()))
  lines <- as.vector(rbind(above, lines))
  lines[!is.na(lines)]
}

change_columns <- function(fit, rows) {
  from_to <- function(before, after) {
    paste(format(before, justify = "right"), "to",
          format(after, justify = "right"))
  }
  share <- function(missed) {
    rate <- missed / rows$n
    sprintf("%.0f%%", 100 * if (fit$task == "outliers") rate else 1 - rate)
  }
  columns <- list(from_to(share(rows$missed), share(rows$missed_after)))
  names(columns) <- switch(fit$task, outliers = "false positives", "coverage")
  if (!is.null(fit$sizes)) {
    name <- if (fit$task == "labels") "mean set size" else "mean width"
    sizes <- show_sizes(c(rows$size_before, rows$size_after), fit$task)
    columns[[name]] <- from_to(utils::head(sizes, nrow(rows)),
                               utils::tail(sizes, nrow(rows)))
  }
  columns
}

# Widths have three digits or more, and all have the same decimals.
show_sizes <- function(sizes, task) {
  typical <- stats::median(sizes[is.finite(sizes) & sizes > 0])
  digits <- if (task == "labels" || is.na(typical)) {
    2
  } else {
    max(0, 2 - floor(log10(typical)))
  }
  trimws(formatC(sizes, digits, format = "f", width = 1, big.mark = ",",
                 decimal.mark = "."))
}

group_status <- function(fit, groups) {
  if (method_of(fit)$has_budgets) {
    ifelse(groups$promised, "promised", "watched")
  } else {
    ifelse(groups$protected, "protected", "unprotected")
  }
}

name_groups <- function(fit, audit) {
  if (fit$by_label) {
    sprintf("%s for label %s", audit$words,
            quote_label(fit$labels)[audit$stratum])
  } else {
    audit$words
  }
}

# What these rows could not have shown. A gap is within reach if the binomial
# rule would flag it four times in five.
describe_reach <- function(fit, audit) {
  single <- audit[audit$promised | !method_of(fit)$has_budgets, ]
  if (nrow(single) == 0) {
    return(NULL)
  }
  n_groups <- tabulate(vctrs::vec_group_id(
    single[c("stratum", "attribute_index")]
  ))
  level <- flag_level(fit) / stats::median(n_groups)
  rate_in_reach <- function(n) {
    flagged <- stats::qbinom(level, n, fit$alpha, lower.tail = FALSE) + 1
    stats::qbeta(0.8, flagged, n - flagged + 1)
  }
  show <- function(rate) {
    if (fit$task == "outliers") {
      paste0(number_text(signif(100 * rate, 2)), "% false positives")
    } else {
      paste0(number_text(100 - signif(100 * rate, 2)), "% coverage")
    }
  }
  plain <- min(2 * fit$alpha, (1 + fit$alpha) / 2)
  sizes <- unique(signif(ceiling(10^seq(0, 9, 0.02)), 2))
  needed <- sizes[match(TRUE, rev(cummax(rev(rate_in_reach(sizes)))) <= plain)]
  smallest <- min(single$n)
  paste0(
    "Within reach: ", show(plain), " would usually show in a group of ",
    show_count(needed), " rows or more",
    if (rate_in_reach(smallest) < 0.75) {
      paste0("; in the smallest here, of ", show_count(smallest), ", only ",
             show(rate_in_reach(smallest)), " or worse")
    } else {
      paste0("; the smallest here has ", show_count(smallest))
    },
    "."
  )
}
