# Which groups are under-covered, and what this fit does about them.
verdict <- function(fit, with_table = TRUE) {
  if (length(fit$attributes) == 0) {
    return(wrap_text("No group was audited: name attributes in `sensitive`."))
  }
  audit <- audit_strata(fit)
  low <- audit[audit$flagged, ]
  low <- low[order(low$protected, low$p_value), ]

  finding <- if (nrow(low) == 0) {
    wrap_text("No group is significantly under-covered.")
  } else if (with_table) {
    under_covered_table(fit, low)
  }
  notes <- c(
    describe_protection(fit, audit),
    describe_unprotected(fit, audit, low),
    describe_tight(fit, audit),
    describe_small_groups(fit, audit),
    describe_small_cells(fit, audit)
  )
  c(finding, unlist(lapply(notes, wrap_text)))
}

under_covered_table <- function(fit, low, most = 8) {
  shown <- utils::head(low, most)
  status <- ifelse(shown$protected, "protected", "unprotected")
  in_part <- shown$share > 0 & shown$share < 1
  status[in_part] <- sprintf(
    "%d%% protected", pmin(99, pmax(1, round(100 * shown$share[in_part])))
  )
  c(
    wrap_text(paste0(
      "Under-covered by marginal calibration",
      if (fit$task == "outliers") " (an inlier is covered if it passes)", ":"
    )),
    text_table(
      attribute = shown$attribute,
      group = show_group(shown$group),
      label = if (fit$by_label) fit$labels[shown$stratum],
      n = show_count(shown$n),
      coverage = show_percent(1 - shown$missed / shown$n),
      "this fit" = status,
      .right = 3:4 + fit$by_label
    ),
    if (nrow(low) > most) {
      paste("  and", nrow(low) - most, "more; see summary(fit).")
    }
  )
}

describe_protection <- function(fit, audit) {
  protected <- protected_attributes(fit, audit)
  if (nrow(protected) == 0 || (!is_adaptive(fit) && !any(audit$flagged))) {
    return(NULL)
  }
  what <- if (!is_adaptive(fit)) {
    "every group"
  } else if (fit$method == "afcp") {
    show_list(unique(protected$attribute), 8)
  } else {
    show_list(unique(name_groups(protected)))
  }
  for_some <- fit$by_label && is_adaptive(fit)
  paste0("This fit protects ", what, if (for_some) ", for at least one label",
         if (!any(audit$flagged)) ", since its own rule needs less evidence",
         ".")
}

describe_unprotected <- function(fit, audit, low) {
  exposed <- low[low$share < 1, ]
  if (nrow(exposed) == 0) {
    return(NULL)
  }
  remedy <- if (fit$method == "afcp_groups") {
    "The evidence is borderline: raise test_level, or use partial_equalized()."
  } else if (fit$method == "afcp" && wants_more_attributes(fit, audit)) {
    "Use afcp_groups(), or a larger max_attributes."
  } else {
    "Use afcp_groups()."
  }
  names <- name_groups(exposed)
  names[exposed$share > 0] <- paste("part of", names[exposed$share > 0])
  paste0("This fit leaves ", show_list(unique(names), 3), " unprotected. ",
         remedy)
}

# Selection stops at the first failed test, so a larger limit can help only a
# fit that has reached its own.
wants_more_attributes <- function(fit, audit) {
  protected <- protected_attributes(fit, audit)
  used <- vctrs::vec_unique(protected[c("stratum", "attribute_index")])
  fit$max_attributes < min(8, length(fit$attributes)) &&
    any(tabulate(used$stratum) >= fit$max_attributes)
}

# The audit is of marginal calibration, so it can't show what tight costs.
describe_tight <- function(fit, audit) {
  protected <- protected_attributes(fit, audit)$attribute
  others <- setdiff(attribute_names(fit$attributes), protected)
  if (fit$tight && length(protected) > 0 && length(others) > 0) {
    paste0("With tight = TRUE, groups of ", show_list(others), " can be ",
           "covered less than under marginal calibration. Check them with ",
           "assess_coverage(), or use tight = FALSE.")
  }
}

# A new row's own miss can be enough to select a tiny group.
describe_small_groups <- function(fit, audit) {
  needed <- cpp_rows_needed(fit$alpha)
  small <- audit[audit$selectable & audit$n < needed, ]
  if (nrow(small) == 0) {
    return(NULL)
  }
  names <- paste0(
    name_groups(small), " (", small$n, ifelse(small$n == 1, " row", " rows"),
    if (fit$by_label) paste(" of label", fit$labels[small$stratum]), ")"
  )
  paste0(
    "Too small for a finite threshold, which needs ", show_count(needed),
    " rows: ", show_list(names, 3), ". ",
    if (all(small$share == 1)) "There, " else "Where a row selects its group, ",
    unbounded_for(fit), "."
  )
}

# Attributes that are protected together are calibrated in their joint cells.
describe_small_cells <- function(fit, audit) {
  if (!fit$method %in% c("afcp", "exhaustive")) {
    return(NULL)
  }
  protected <- protected_attributes(fit, audit)
  rows <- calibration_rows(fit)
  needed <- cpp_rows_needed(fit$alpha)
  sizes <- unlist(lapply(unique(protected$stratum), function(stratum) {
    joint <- unique(protected$attribute_index[protected$stratum == stratum])
    if (length(joint) > 1) {
      cells <- rows$codes[rows$stratum == stratum, joint, drop = FALSE]
      tabulate(vctrs::vec_group_id(cells))
    }
  }))
  small <- sizes[sizes < needed]
  if (length(small) > 0) {
    paste0(
      "Too small for a finite threshold, which needs ", show_count(needed),
      " rows: ", show_count(length(small)), " of the ",
      show_count(length(sizes)), " combinations of protected attributes, with ",
      show_percent(sum(small) / length(rows$score)), " of the rows. There, ",
      unbounded_for(fit), "."
    )
  }
}

unbounded_for <- function(fit) {
  if (fit$by_label) "the label is always kept" else unbounded_result(fit$task)
}

name_groups <- function(audit) {
  sprintf("%s = %s", audit$attribute, show_group(audit$group))
}
