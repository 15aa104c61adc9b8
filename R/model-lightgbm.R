# Predicts from lightgbm's boosted trees.

#' @export
adapt.lgb.Booster <- function(model) {
  check_installed("lightgbm", "to use a <lgb.Booster> model")
  # The text of a model is all that one loaded from a file is sure to have.
  text <- strsplit(model$save_model_to_string(num_iteration = 1L), "\n")[[1]]
  field <- function(name) {
    line <- text[startsWith(text, paste0(name, "="))][1]
    strsplit(substring(line, nchar(name) + 2), " ", fixed = TRUE)[[1]]
  }
  objective <- field("objective")[1]
  if (objective %in% c("lambdarank", "rank_xendcg")) {
    abort_model_task("ranking")
  }
  n_labels <- max(2, as.integer(field("num_class")))
  is_classifier <- objective %in% c("binary", "multiclass", "multiclassova")
  new_adaptor(
    model, terms = NULL, coded = TRUE,
    labels = if (is_classifier) {
      model$data_processor$factor_levels %||% paste(seq_len(n_labels) - 1)
    },
    inputs = function(data) {
      lightgbm_inputs(data, field("feature_names"), field("feature_infos"))
    },
    predict = function(rows, ...) {
      values <- stats::predict(model, rows)
      # Each label is fitted against the rest, so their sum is not 1.
      if (objective == "multiclassova") values / rowSums(values) else values
    }
  )
}

# A feature that is named for a whole factor holds its codes.
lightgbm_inputs <- function(data, columns, ranges) {
  data <- plain_frame(data)
  # lightgbm spells a space in a name as an underscore.
  names(data) <- gsub(" ", "_", names(data), fixed = TRUE)
  for (name in names(Filter(\(x) is.factor(x) || is.character(x), data))) {
    if (name %in% columns) {
      data[[name]] <- lightgbm_codes(refuse_text(data[name])[[1]], name,
                                     ranges[match(name, columns)])
    } else {
      data[[name]] <- as.factor(data[[name]])
      levels(data[[name]]) <- gsub(" ", "_", levels(data[[name]]), fixed = TRUE)
    }
  }
  design_matrix(data, columns)
}

# Codes count from 0 or from 1. The `range` of the training values settles which
# only if it holds a 0, or the number of levels.
lightgbm_codes <- function(x, name, range) {
  seen <- suppressWarnings(as.numeric(strsplit(range, "[^0-9.e-]")[[1]]))
  is_settled <- range == "none" || xor(0 %in% seen, nlevels(x) %in% seen)
  # Once calibrated, a fit's coverage holds whichever is right.
  if (!is_settled && is.null(current_request()$prototype)) {
    warn_afcp(
      c("The model does not show whether the codes of {show_text(name)} count
         from 0 or from 1, so they are taken to count from
         {if (0 %in% seen) 0 else 1}.",
        i = "To be sure, pass a {.code function(new_data)} that builds the
             matrix as in training, and predicts."),
      "assumed_codes"
    )
  }
  as.integer(x) - (0 %in% seen)
}
