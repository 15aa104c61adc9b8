# Checks a saved network before it is used.

# Raise this when a network's parts or the layout of its weights change, and
# keep reading the earlier formats.
mlp_format_version <- 1L

# A network may come from a file, so nothing reaches C++ unchecked.
check_mlp <- function(model) {
  version <- if (is.list(model)) model[["format_version"]]
  if (is_plain_scalar(version) && is.numeric(version) &&
        version > mlp_format_version) {
    abort_afcp(
      c("This network was saved by a newer version of {.pkg afcp}.",
        i = "Update the package, or fit the network again."),
      "format_version"
    )
  }
  intact <- identical(version, mlp_format_version) &&
    tryCatch(is_intact_mlp(model), error = function(cause) FALSE)
  if (!isTRUE(intact)) {
    abort_afcp(
      c("This network is damaged.", i = "Fit it again with {.fn fit_mlp}."),
      "damaged_fit"
    )
  }
}

is_intact_mlp <- function(model) {
  settings <- model[["settings"]]
  inputs <- model[["inputs"]]
  labels <- model[["labels"]]
  check_mlp_settings(settings)
  check_count(model[["n"]])
  check_count(model[["kept_epoch"]])
  counts <- count_weights(mlp_architecture(settings, inputs, labels))
  all(
    is.language(model[["outcome"]]),
    is.character(model[["columns"]]),
    is_distinct_text(labels),
    length(labels) == 2 || (length(labels) > 2 && settings$output == "softmax"),
    is.list(inputs), length(inputs) > 0, rlang::is_named(inputs),
    vapply(inputs, is_intact_input, logical(1)),
    are_numbers(model[["weights"]][["parameters"]], counts[["parameters"]]),
    are_numbers(model[["weights"]][["statistics"]], counts[["statistics"]]),
    is.double(model[["training_loss"]]),
    is.double(model[["validation_loss"]]),
    model$kept_epoch <= length(model$training_loss)
  )
}

is_intact_input <- function(input) {
  if (!is.language(input[["expression"]])) {
    return(FALSE)
  }
  if (has_levels(input)) {
    counts <- input[["counts"]]
    all(is_distinct_text(input$levels),
        are_numbers(counts, length(input$levels)), counts >= 0, sum(counts) > 0)
  } else {
    width <- length(input[["centre"]])
    all(width > 0, are_numbers(input[["centre"]], width),
        are_numbers(input[["spread"]], width), input$spread > 0)
  }
}

is_distinct_text <- function(x) {
  is.character(x) && is.null(dim(x)) && !anyNA(x) && !anyDuplicated(x)
}

are_numbers <- function(x, count) {
  is.numeric(x) && !is.object(x) && is.null(dim(x)) && length(x) == count &&
    all(is.finite(x))
}
