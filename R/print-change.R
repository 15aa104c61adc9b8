# The table of a printed fit: what changed for a few groups, and at what cost.

most_listed <- 4

# `counts` is from count_strata().
change_table <- function(fit, counts) {
  shown <- notable_groups(fit, counts)
  everyone <- if (is.null(fit$label_alphas)) {
    audit_everyone(fit, counts)
  } else {
    with_details(utils::head(counts[counts$attribute_index == 0, ], 3), fit)
  }
  listed <- with_details(utils::head(shown, most_listed), fit)
  listed <- listed[order(listed$watched), ]
  rows <- vctrs::vec_rbind(everyone, listed)
  columns <- c(list(n = show_count(rows$n)), change_columns(fit, rows))
  status <- c(rep("", nrow(everyone)),
              group_status(listed, method_of(fit)$has_budgets, "unprotected"))
  names <- name_groups(fit, rows)
  if (is.null(fit$label_alphas)) {
    names[1] <- "everyone"
  }
  numbers <- do.call(text_table, c(
    columns, if (nrow(listed) > 0) list(" " = status),
    list(.right = seq_along(columns))
  ))
  n_more <- nrow(shown) - nrow(listed)
  c(
    wrap_text(if (method_of(fit)$reads_groups) {
      paste0("On the calibration rows, from one threshold for ",
             if (fit$by_label) "each label" else "everyone", " to this fit:")
    } else {
      "On the calibration rows:"
    }),
    name_lines(c("", names), numbers),
    if (n_more > 0) {
      paste("  and", show_count(n_more), "more; see summary(fit).")
    }
  )
}

# The groups that were flagged or needed a higher threshold, the most notable
# first. Promised and watched ones take turns, so that both kinds show.
notable_groups <- function(fit, counts) {
  is_minor <- is_twin(counts) | (counts$watched & counts$n < few_rows)
  is_notable <- counts$flagged | counts$flagged_after | is_raised(fit, counts)
  shown <- counts[is_notable & !is_minor & counts$attribute_index > 0, ]
  shown <- shown[order(!shown$flagged_after, shown$protected, shown$p_value), ]
  turn <- stats::ave(seq_len(nrow(shown)), shown$watched, FUN = seq_along)
  shown[order(turn, shown$watched), ]
}

is_raised <- function(fit, audit) {
  method_of(fit)$has_budgets & audit$attribute_index > 0 &
    audit$threshold > audit$marginal_threshold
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
  task <- task_of(fit)
  from_to <- function(text) {
    before <- format(utils::head(text, nrow(rows)), justify = "right")
    after <- format(utils::tail(text, nrow(rows)), justify = "right")
    if (method_of(fit)$reads_groups) paste(before, "->", after) else before
  }
  rates <- task$counted(c(rows$miss_rate, rows$miss_rate_after))
  columns <- list(from_to(sprintf("%.0f%%", 100 * rates)))
  names(columns) <- tolower(task$rate_name)
  if (!is.null(fit$sizes)) {
    columns[[size_name(fit)]] <-
      from_to(show_sizes(c(rows$cost, rows$cost_after), task$has_labels))
  }
  columns
}

size_name <- function(fit) {
  if (is_one_sided(fit$score)) {
    "distance to the bound"
  } else {
    tolower(task_of(fit)$cost_name)
  }
}

# Widths have three digits or more, and all have the same decimals.
show_sizes <- function(sizes, has_labels) {
  typical <- stats::median(sizes[is.finite(sizes) & sizes > 0])
  digits <- if (has_labels || is.na(typical)) {
    2
  } else {
    max(0, 2 - floor(log10(typical)))
  }
  trimws(formatC(sizes, digits, format = "f", width = 1, big.mark = ",",
                 decimal.mark = "."))
}

# `groups` is an audit, or what tidy() makes of it.
group_status <- function(groups, has_budgets, otherwise) {
  if (!has_budgets) {
    return(ifelse(groups$protected, "protected", otherwise))
  }
  promised <- if (is.null(groups[["certified"]])) {
    "promised"
  } else {
    ifelse(groups$certified, "certified", "not certified")
  }
  ifelse(groups$promised, promised, "watched")
}

# A group in words, with its label if labels are calibrated apart.
name_groups <- function(fit, audit) {
  words <- audit[["words"]] %||% with_names(audit, fit)$words
  if (!fit$by_label) {
    return(words)
  }
  paste0(ifelse(audit$attribute_index > 0, paste(words, "for "), ""),
         sprintf("label %s", quote_label(fit$labels)[audit$stratum]))
}
