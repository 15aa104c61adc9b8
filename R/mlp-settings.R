# A network's settings, and the layers that follow from them.

mlp_presets <- list(
  default = list(
    hidden = c(64, 64), output = "softmax", batch_norm = FALSE, dropout = 0,
    encoding = "one_hot", scale = TRUE,
    epochs = 500, batch_size = 32, learning_rate = 1e-3, reshuffle = TRUE,
    early_stopping = TRUE, validation_share = 0.15, patience = 20
  ),
  paper = list(
    hidden = c(256, 256, 128, 64), output = "softmax", batch_norm = FALSE,
    dropout = 0, encoding = "integer", scale = FALSE,
    epochs = 100, batch_size = 25, learning_rate = 1e-4, reshuffle = FALSE,
    early_stopping = FALSE, validation_share = 0.15, patience = 20
  )
)

# The settings are spelt out so that check_no_dots() can suggest one.
mlp_settings <- function(..., preset, hidden = NULL, output = NULL,
                         batch_norm = NULL, dropout = NULL, encoding = NULL,
                         scale = NULL, epochs = NULL, batch_size = NULL,
                         learning_rate = NULL, reshuffle = NULL,
                         early_stopping = NULL, validation_share = NULL,
                         patience = NULL) {
  check_no_dots(...)
  check_choice(preset, names(mlp_presets))
  settings <- mlp_presets[[preset]]
  for (name in names(settings)) {
    settings[[name]] <- get(name) %||% settings[[name]]
  }
  check_mlp_settings(settings)
  settings
}

check_mlp_settings <- function(settings) {
  check_hidden_widths(settings[["hidden"]])
  check_choice(settings[["output"]], c("softmax", "logistic"), "output")
  check_choice(settings[["encoding"]], c("one_hot", "integer"), "encoding")
  for (name in c("batch_norm", "scale", "reshuffle", "early_stopping")) {
    check_flag(settings[[name]], name)
  }
  for (name in c("epochs", "batch_size", "patience")) {
    check_count(settings[[name]], arg = name)
  }
  rate <- settings[["learning_rate"]]
  check_number(rate, rate > 0, "a positive number", "learning_rate")
  dropout <- settings[["dropout"]]
  check_number(dropout, dropout >= 0 && dropout < 1,
               "a number, at least 0 and below 1", "dropout")
  share <- settings[["validation_share"]]
  check_number(share, share > 0 && share < 1, "a number between 0 and 1",
               "validation_share")
  if (settings$batch_norm && settings$batch_size < 2) {
    abort_argument(settings$batch_size, "batch_size",
                   "2 or more with batch normalisation")
  }
}

check_hidden_widths <- function(hidden) {
  valid <- is.numeric(hidden) && !is.object(hidden) && is.null(dim(hidden)) &&
    all(is.finite(hidden) & hidden >= 1 & hidden == round(hidden))
  if (!valid) {
    abort_argument(hidden, "hidden", "whole numbers, each 1 or more")
  }
}

mlp_architecture <- function(settings, inputs, labels) {
  input_width <- sum(vapply(inputs, encoded_width, numeric(1), settings))
  output_width <- if (settings$output == "logistic") 1 else length(labels)
  list(
    widths = c(input_width, as.double(settings$hidden), output_width),
    batch_norm = settings$batch_norm,
    dropout = settings$dropout
  )
}

count_weights <- function(architecture) {
  widths <- architecture$widths
  last <- length(widths)
  normalised <- if (architecture$batch_norm) sum(widths[-c(1, last)]) else 0
  c(parameters = sum((widths[-last] + 1) * widths[-1]) + 2 * normalised,
    statistics = 2 * normalised)
}

# Refuses a network that needs many gigabytes, before the system ends R for it.
check_mlp_size <- function(architecture, batch_rows) {
  most <- 1e8
  needed <- max(count_weights(architecture),
                sum(architecture$widths) * batch_rows)
  if (needed > most) {
    abort_afcp(
      c("The network is too large: its weights or one batch would hold more
         than {show_count(most)} numbers.",
        i = "Reduce {.arg hidden} or {.arg batch_size}, or leave out inputs
             with very many levels."),
      "too_large"
    )
  }
}
