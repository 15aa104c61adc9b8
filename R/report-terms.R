# The report's small print: what is promised, and how to repeat it.

guarantee_section <- function(findings, fit) {
  report_section(
    "What is and is not guaranteed",
    html("h3", if (is.null(fit[["held_out"]])) "Guaranteed" else "Expected"),
    if (is.null(fit)) {
      html("p", "Nothing, by afcp: these results were made elsewhere. This page
                 only measures how they did on the test rows.")
    } else {
      list(html("p", premise_sentence(fit)), html_list(promise_sentences(fit)))
    },
    html("h3", "Not guaranteed"),
    html_list(c(
      "Anything about one particular case. The figures are averages over many.",
      if (!is.null(fit)) limit_sentences(fit),
      "Anything about cases from another time, place or population.",
      "That the model is fair in every sense. Groups that are equally covered
       can get answers that are unequally useful, and a small group can fall
       short without the test rows showing it."
    ))
  )
}

premise_sentence <- function(fit) {
  if (is.null(fit[["held_out"]])) {
    return("The model's thresholds were set on a sample of known cases: the
            calibration rows. If new cases are drawn like those, and the model
            was trained on neither, then:")
  }
  paste0("The same known cases served to train the model and to set its ",
         "thresholds (by ", fit$held_out, "). So what follows is approximate, ",
         "and not guaranteed. If new cases are drawn like those, then:")
}

promise_sentences <- function(fit) {
  promise <- if (fit$task == "outliers") {
    paste("at most", show_target(fit$alpha), "of inliers are called outliers")
  } else {
    paste("at least", show_target(1 - fit$alpha), "of cases are covered")
  }
  c(
    paste0("On average, ", promise, " overall",
           if (fit$by_label) ", and among the cases of each true label", "."),
    method_of(fit)$promise(fit, list_attributes(fit$attributes)),
    if ((is_adaptive(fit) || method_of(fit)$has_budgets) && !fit$tight) {
      "No group does worse on this measure than under the usual method."
    }
  )
}

list_attributes <- function(attributes) {
  show_list(attribute_words(attribute_names(attributes)), 12)
}

budget_sentences <- function(fit) {
  budgets <- fit$budgets
  is_promised <- seq_along(fit$attributes) <= budgets$n_promised
  depth <- min(budgets$depth, length(fit$attributes))
  n <- max(100, budgets$min_size)
  margin <- budgets$slack * sqrt(fit$alpha * (1 - fit$alpha) / n)
  watched <- c(
    if (!all(is_promised)) {
      paste("each group of", list_attributes(fit$attributes[!is_promised]))
    },
    if (depth > 1) paste("each combination of up to", depth, "attributes")
  )
  c(
    if (any(is_promised)) {
      paste0(
        "The same holds in each group of ",
        list_attributes(fit$attributes[is_promised]), " that had at least ",
        count_words(max(1, budgets$min_size - 1), "calibration row"),
        if (fit$by_label) " of the label", ".",
        own_targets_sentence(fit)
      )
    },
    if (length(watched) > 0) {
      paste0(
        "In ", paste(watched, collapse = ", and in "), ", the rate can miss ",
        "the mark by a margin that shrinks as the group grows: ",
        sprintf("%.1f", 100 * margin), " points in a group of ", show_count(n),
        " calibration rows."
      )
    }
  )
}

own_targets_sentence <- function(fit) {
  groups <- audit_groups(fit)
  own <- groups[groups$alpha != fit$alpha, ]
  if (nrow(own) > 0) {
    targets <- show_target(target_rate(own$alpha, fit$task))
    paste0(" Some have their own figure: ",
           show_list(paste(targets, "for", own$words), 10), ".")
  }
}

limit_sentences <- function(fit) {
  c(
    "The exact rate for this calibration sample. The promise is an average over
     such samples, and each lands a little above or below it.",
    paste0("The rate in ", method_of(fit)$unpromised, "."),
    if (has_cut_bands(fit)) {
      "Exactness for bands whose edges were chosen from the calibration rows.
       The promise is then very close, but not proved."
    },
    if (fit$tight) {
      "That every group does as well as under the usual method. Groups that it
       served well can lose some of their margin."
    },
    if (fit$task == "labels" && !fit$by_label) {
      "The rate for each true label, unless it is named above."
    }
  )
}

has_cut_bands <- function(fit) {
  names <- vapply(attribute_variables(fit$attributes), `[[`, "", "name")
  method_of(fit)$reads_groups && any(grepl("^(afcp::)?bands\\(", names))
}

settings_section <- function(findings, fit, call) {
  named <- findings$groups[!findings$groups$is_hidden, ]
  settings <- c(
    if (!is.null(fit)) fit_settings(fit),
    "Miss rate allowed (alpha)" = number_text(findings$alpha),
    "Test rows" = show_count(named$n[1]),
    "Attributes reported" = if (nrow(named) > 1) {
      show_list(unique(named$attribute[-1]), 50)
    },
    "Groups tested" = paste0(
      show_count(findings$n_tested), ", by exact binomial tests at the 5% ",
      "level, with Holm's adjustment"
    ),
    Call = call_text(call),
    Software = paste0("afcp ", utils::packageVersion("afcp"), " on R ",
                      getRversion(), " (", R.version$platform, ")")
  )
  report_section(
    "Settings and versions",
    html("dl", unname(Map(function(name, value) {
      list(html("dt", name), html("dd", value))
    }, names(settings), settings)))
  )
}

fit_settings <- function(fit) {
  c(
    Method = paste0(describe_method(fit),
                    if (fit$by_label) ", for each label apart"),
    Model = if (is.null(fit[["model"]])) {
      "Given as predictions"
    } else {
      describe_model_class(fit[["model"]])
    },
    Outcome = fit$outcome$name,
    Score = paste0(format(fit$score), if (fit$score$randomize) {
      "; the same figures need the same seed"
    }),
    "Calibration rows" = show_count(sum(stratum_sizes(fit))),
    "Fingerprint of the fit" = substr(rlang::hash(fit$checksum), 1, 12)
  )
}

# The model's class, and the version of the package that predicts for it.
describe_model_class <- function(model) {
  if (inherits(model, c("afcp_held_out", "afcp_scaled_model"))) {
    return(describe_model_class(model$model))
  }
  methods <- lapply(class(model), utils::getS3method, f = "predict",
                    optional = TRUE)
  method <- Find(is.function, methods)
  home <- if (!is.null(method)) environment(method)
  paste0(class(model)[1], if (isNamespace(home)) {
    paste0(" (", getNamespaceName(home), " ", getNamespaceVersion(home), ")")
  })
}

# do.call() puts whole objects into a call, and the data must stay off the page.
call_text <- function(call) {
  is_code <- function(x) {
    if (is.call(x)) {
      all(vapply(as.list(x), is_code, NA))
    } else {
      is.name(x) || is.null(x) || (is.atomic(x) && length(x) == 1)
    }
  }
  arguments <- as.list(call)[-1]
  arguments$file <- NULL
  arguments[!vapply(arguments, is_code, NA)] <- list(quote(...))
  deparse1(as.call(c(quote(report_coverage), arguments)))
}
