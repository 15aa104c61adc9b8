# Prints the built-in neural network.

#' @export
print.afcp_mlp <- function(x, ...) {
  check_mlp(x)
  writeLines(c(
    paste("Neural network classifier for", deparse1(x$outcome)),
    paste("Labels:  ", show_list(encodeString(x$labels), most = 6)),
    paste("Inputs:  ", show_list(encodeString(names(x$inputs)), most = 6)),
    paste("Layers:  ", show_mlp_layers(x)),
    paste("Training:", show_mlp_training(x))
  ))
  invisible(x)
}

show_mlp_layers <- function(model) {
  settings <- model$settings
  widths <- mlp_architecture(settings, model$inputs, model$labels)$widths
  paste(c(
    paste(show_count(widths), collapse = " -> "),
    if (settings$batch_norm) "batch normalisation",
    if (settings$dropout > 0) paste("dropout", format(settings$dropout)),
    paste(settings$output, "output")
  ), collapse = ", ")
}

show_mlp_training <- function(model) {
  epoch <- model$kept_epoch
  validated <- length(model$validation_loss) > 0
  loss <- if (validated) model$validation_loss else model$training_loss
  paste0(
    show_count(model$n), " rows, kept epoch ", epoch, " of ",
    length(model$training_loss), ", ",
    if (validated) "validation" else "training", " loss ",
    format(loss[epoch], digits = 3)
  )
}
