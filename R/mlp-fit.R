# Trains the built-in neural network.

#' Fit a neural network classifier
#'
#' Trains a multilayer perceptron with ReLU units, by Adam on the cross-entropy
#' of shuffled batches. The result is ready to be calibrated, on other rows than
#' those that trained it. It predicts labels only, so it can't be used with a
#' score for intervals, such as `"cqr"`.
#'
#' @section Settings:
#' | name | type and meaning | `"default"` | `"paper"` |
#' | --- | --- | --- | --- |
#' | `hidden` | Whole numbers: layer widths | 64, 64 | 256, 256, 128, 64 |
#' | `output` | `"softmax"` or `"logistic"` | `"softmax"` | `"softmax"` |
#' | `batch_norm` | Logical: normalise after each ReLU? | `FALSE` | `FALSE` |
#' | `dropout` | Number: share of hidden units dropped | 0 | 0 |
#' | `encoding` | `"one_hot"` or `"integer"` | `"one_hot"` | `"integer"` |
#' | `scale` | Logical: standardise numeric inputs? | `TRUE` | `FALSE` |
#' | `epochs` | Whole number: most passes over the data | 500 | 100 |
#' | `batch_size` | Whole number: rows in a step | 32 | 25 |
#' | `learning_rate` | Positive number | 0.001 | 0.0001 |
#' | `reshuffle` | Logical: new batches in each epoch? | `TRUE` | `FALSE` |
#' | `early_stopping` | Logical | `TRUE` | `FALSE` |
#' | `validation_share` | Number between 0 and 1 | 0.15 | 0.15 |
#' | `patience` | Whole number of epochs | 20 | 20 |
#'
#' A `"logistic"` output is a single unit, and needs exactly two labels.
#' `encoding` applies to factors, text and logical inputs. With `"integer"`, a
#' factor enters as its code in the training data, and text as its rank among
#' the sorted values.
#'
#' The rows are always shuffled before the first epoch. Without `reshuffle`,
#' later epochs repeat its batches.
#'
#' Early stopping holds out `validation_share` of each label's rows, rounded
#' down. It stops once their loss has not improved for `patience` epochs, and
#' keeps the best epoch. If that holds out no row, all the epochs are run.
#'
#' With batch normalisation, a last batch of one row joins the one before it.
#' A loss that overflows, or grows to a thousand times its starting value, is an
#' error.
#'
#' @section Speed and reproducibility:
#' Most of the time goes into matrix products, so speed depends on the BLAS
#' that R uses, which [sessionInfo()] names. An optimised one such as OpenBLAS
#' is several times faster than R's reference BLAS. The products are small:
#' give the BLAS one thread when you fit networks in parallel.
#'
#' Training follows [set.seed()]. Another BLAS rounds differently, and so gives
#' a slightly different network.
#'
#' @param formula A formula, `label ~ inputs`, whose variables are columns of
#'   `data`. The label is a factor, text, logical, or whole numbers. Inputs are
#'   numeric, factors, text or logical, and may be calls such as `log(x)` to
#'   functions that are visible from the global environment. An interaction
#'   adds only its variables.
#' @param data A data frame of training rows, with no missing value in the
#'   variables of `formula`.
#' @param ... Named settings, each of which overrides that of the preset.
#' @param preset A string. `"default"` suits ordinary data; `"paper"` is the
#'   classifier of Zhou and Sesia (2024).
#' @return A list of class `afcp_mlp`, which [saveRDS()] can store. It includes
#'   the `labels`, the `settings`, each epoch's `training_loss` and
#'   `validation_loss`, and the `kept_epoch`.
#' @seealso [predict.afcp_mlp()]
#' @examples
#' set.seed(1)
#' model <- fit_mlp(Species ~ ., iris)
#' model
#' predict(model, iris[c(1, 51, 101), ])
#'
#' # The paper's outlier detector
#' fit_mlp(outlier ~ ., simulate_diagnosis(150, outliers = TRUE),
#'         preset = "paper", hidden = c(64, 64), batch_norm = TRUE,
#'         dropout = 0.1, output = "logistic")
#' @export
fit_mlp <- function(formula, data, ..., preset = "default") {
  settings <- with_context(mlp_settings(..., preset = preset),
                           "Can't read the settings.", "argument")
  check_data_frame(data)
  parts <- parse_mlp_formula(formula, data)
  check_mlp_columns(mlp_columns(c(parts$outcome, parts$inputs), data), data,
                    "data")
  if (nrow(data) < 2) {
    abort_afcp("{.arg data} must have 2 rows or more, not {nrow(data)}.",
               "no_rows")
  }

  outcome <- evaluate_training_variable(parts$outcome, data)
  labels <- mlp_labels(outcome, deparse1(parts$outcome), settings)
  variables <- lapply(parts$inputs, evaluate_training_variable, data)
  inputs <- Map(describe_mlp_input, parts$inputs, variables, list(settings))
  architecture <- mlp_architecture(settings, inputs, labels)
  check_mlp_size(architecture, min(settings$batch_size, nrow(data)))

  trained <- train_mlp(
    architecture, settings,
    encoded = encode_mlp_inputs(inputs, variables, settings),
    codes = match(value_text(outcome), labels) - 1L
  )
  description <- list(
    format_version = mlp_format_version, outcome = parts$outcome,
    labels = labels, columns = mlp_columns(parts$inputs, data),
    inputs = inputs, settings = settings, n = nrow(data)
  )
  structure(c(description, trained), class = "afcp_mlp")
}

mlp_labels <- function(outcome, name, settings) {
  if (is_number_input(outcome) &&
        (NCOL(outcome) > 1 || any(as.double(outcome) %% 1 != 0))) {
    abort_afcp(
      c("The outcome {.var {name}} must be one column of labels.",
        i = "The network is a classifier. Use {.fn factor} or {.fn cut} to
             turn numbers into labels."),
      "outcome"
    )
  }
  labels <- mlp_levels(outcome)
  if (length(labels) < 2) {
    abort_afcp(
      "The outcome {.var {name}} must have two labels or more, not only
       {show_text(labels)}.",
      "outcome"
    )
  }
  if (settings$output == "logistic" && length(labels) > 2) {
    abort_afcp(
      c("A logistic output needs two labels, but {.var {name}} has
         {length(labels)}.",
        i = "Use {.code output = \"softmax\"}."),
      "outcome"
    )
  }
  labels
}

train_mlp <- function(architecture, settings, encoded, codes) {
  held_out <- choose_validation_rows(codes, settings)
  if (settings$batch_norm && sum(!held_out) < 2) {
    abort_afcp(
      c("Batch normalisation needs 2 training rows or more.",
        i = "Reduce {.arg validation_share}."),
      "argument"
    )
  }
  result <- with_context(
    network_train(architecture, settings,
                  encoded[, !held_out, drop = FALSE], codes[!held_out],
                  encoded[, held_out, drop = FALSE], codes[held_out]),
    "Can't train the network.", "training"
  )
  if (result$diverged) {
    abort_afcp(
      c("The loss diverged in epoch {length(result$training_loss)}.",
        i = "Lower {.arg learning_rate} from {settings$learning_rate}, or put
             the inputs on a smaller scale."),
      "diverged"
    )
  }
  c(list(weights = result[c("parameters", "statistics")]),
    result[c("kept_epoch", "training_loss", "validation_loss")])
}

# Label by label, so that a rare one always keeps a row to train on.
choose_validation_rows <- function(codes, settings) {
  held_out <- logical(length(codes))
  if (settings$early_stopping) {
    for (rows in split(seq_along(codes), codes)) {
      size <- floor(settings$validation_share * length(rows))
      held_out[rows[sample.int(length(rows), size)]] <- TRUE
    }
  }
  held_out
}
