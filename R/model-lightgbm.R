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

# A feature that is named for a whole factor holds its codes. They count from 1,
# as in data.matrix(), unless the `ranges` of the training values hold a 0.
lightgbm_inputs <- function(data, columns, ranges) {
  data <- plain_frame(data)
  # lightgbm spells a space in a name as an underscore.
  names(data) <- gsub(" ", "_", names(data), fixed = TRUE)
  for (name in names(Filter(\(x) is.factor(x) || is.character(x), data))) {
    if (name %in% columns) {
      codes <- as.integer(refuse_text(data[name])[[1]])
      from_zero <- grepl("(^|\\[|:)0(:|$)", ranges[match(name, columns)])
      data[[name]] <- codes - from_zero
    } else {
      data[[name]] <- as.factor(data[[name]])
      levels(data[[name]]) <- gsub(" ", "_", levels(data[[name]]), fixed = TRUE)
    }
  }
  design_matrix(data, columns)
}
