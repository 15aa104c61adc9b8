# Predicts from xgboost's boosted trees.

#' @export
adapt.xgb.Booster <- function(model) {
  check_installed("xgboost", "to use a <xgb.Booster> model")
  booster <- read_booster(model)
  levels <- booster$quantiles
  new_adaptor(
    model, terms = NULL, labels = booster$labels, coded = TRUE,
    quantiles = length(levels) > 1,
    offset = list(attr(model, "call")$base_margin),
    inputs = function(data) {
      if (!any(booster$is_category)) {
        return(design_matrix(data, booster$columns, booster$width))
      }
      inputs <- select_predictors(data, booster$columns)
      check_not_categories(inputs[!booster$is_category])
      refuse_text(inputs)
    },
    predict = function(rows, offset, quantiles) {
      values <- stats::predict(booster$model, rows, base_margin = offset)
      # Version 1 gives one long vector, a row at a time.
      if (!is.matrix(values)) {
        values <- matrix(values, nrow(rows), byrow = TRUE)
      }
      if (is.null(levels)) values else pick_quantiles(values, levels, quantiles)
    }
  )
}

# Version 1 keeps its details in a list, beside a handle that readRDS() breaks.
# Later versions keep them behind accessors.
read_booster <- function(model) {
  if ("handle" %in% names(model)) {
    model <- getExportedValue("xgboost", "xgb.Booster.complete")(model)
    learner <- jsonlite::fromJSON(xgboost::xgb.config(model))$learner
    columns <- model$feature_names
    types <- NULL
  } else {
    learner <- xgboost::xgb.config(model)$learner
    columns <- xgboost::getinfo(model, "feature_name")
    types <- xgboost::getinfo(model, "feature_type")
  }
  sizes <- learner$learner_model_param
  levels <- learner$objective$quantile_loss_param$quantile_alpha
  list(
    model = model,
    quantiles = if (!is.null(levels)) {
      scan(text = gsub("[][(),]", " ", levels), quiet = TRUE)
    },
    columns = if (length(columns) > 0) columns,
    width = as.integer(sizes$num_feature),
    is_category = types %in% "c",
    labels = booster_labels(learner$objective$name, as.integer(sizes$num_class),
                            attr(model, "metadata")$y_levels)
  )
}

# The labels that an objective predicts, or NULL for a regression.
booster_labels <- function(objective, n_classes, recorded = NULL) {
  if (objective == "binary:logistic") {
    recorded %||% c("0", "1")
  } else if (objective == "multi:softprob") {
    recorded %||% as.character(seq_len(n_classes) - 1)
  } else if (startsWith(objective, "binary:")) {
    abort_no_probabilities("objective = \"binary:logistic\"")
  } else if (startsWith(objective, "multi:")) {
    abort_no_probabilities("objective = \"multi:softprob\"")
  } else if (startsWith(objective, "rank:")) {
    abort_model_task("ranking")
  } else if (startsWith(objective, "survival:")) {
    abort_survival()
  }
}
