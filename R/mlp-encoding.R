# Turns a network's input variables into numbers.

# An input is a plain list that says how one variable becomes numbers: its
# `expression`, and either `centre` and `spread` or `levels` and `counts`.
describe_mlp_input <- function(expression, values, settings) {
  # Fixes what poly(), scale() and the like learnt from the training rows.
  input <- list(expression = stats::makepredictcall(values, expression))
  if (is_number_input(values)) {
    return(c(input, number_scaling(as_number_matrix(values), settings$scale)))
  }
  levels <- mlp_levels(values)
  codes <- match(value_text(values), levels)
  c(input, list(levels = levels, counts = tabulate(codes, length(levels))))
}

number_scaling <- function(numbers, scale) {
  if (!scale) {
    return(list(centre = rep(0, ncol(numbers)), spread = rep(1, ncol(numbers))))
  }
  spread <- apply(numbers, 2, stats::sd)
  spread[!is.finite(spread) | spread == 0] <- 1
  list(centre = colMeans(numbers), spread = spread)
}

mlp_levels <- function(values) {
  if (is.logical(values)) {
    return(c("FALSE", "TRUE"))
  }
  if (is.factor(values)) {
    return(setdiff(value_text(levels(values)), NA))
  }
  text <- unique(value_text(values))
  text[order_text(text)]
}

has_levels <- function(input) {
  !is.null(input[["levels"]])
}

encoded_width <- function(input, settings) {
  if (!has_levels(input)) {
    length(input$centre)
  } else if (settings$encoding == "one_hot") {
    sum(input$counts > 0)
  } else {
    1
  }
}

# A matrix with a column for each case, as the network reads it.
encode_mlp_inputs <- function(inputs, variables, settings) {
  blocks <- Map(function(input, values, name) {
    if (!has_levels(input)) {
      encode_numbers(input, values, name)
    } else if (settings$encoding == "one_hot") {
      encode_one_hot(input, level_text(values, name))
    } else {
      encode_integer(input, level_text(values, name))
    }
  }, inputs, variables, names(inputs))
  do.call(rbind, unname(blocks))
}

abort_changed_input <- function(name, expected, values) {
  abort_afcp(
    "{.var {name}} in {.arg new_data} must be {expected}, as in training, not
     {show_object(values)}.",
    "column_type"
  )
}

encode_numbers <- function(input, values, name) {
  width <- length(input$centre)
  # A column of nothing but NA is read as logical.
  if (!is_number_input(values) && all(is.na(values))) {
    return(matrix(NA_real_, width, length(values)))
  }
  if (!is_number_input(values) || NCOL(values) != width) {
    expected <- if (width == 1) "numeric" else paste(width, "numeric columns")
    abort_changed_input(name, expected, values)
  }
  (t(as_number_matrix(values)) - input$centre) / input$spread
}

level_text <- function(values, name) {
  if (NCOL(values) != 1) {
    abort_changed_input(name, "a single column", values)
  }
  value_text(values)
}

# In both encodings, a level that has no code enters as the training average.
encode_one_hot <- function(input, text) {
  seen <- input$counts > 0
  codes <- match(text, input$levels[seen])
  known <- which(!is.na(codes))
  encoded <- matrix(0, sum(seen), length(text))
  encoded[cbind(codes[known], known)] <- 1
  encoded[, is.na(codes)] <- input$counts[seen] / sum(input$counts)
  encoded[, is.na(text)] <- NA
  encoded
}

encode_integer <- function(input, text) {
  codes <- as.double(match(text, input$levels))
  codes[is.na(codes) & !is.na(text)] <-
    stats::weighted.mean(seq_along(input$levels), as.double(input$counts))
  matrix(codes, nrow = 1)
}

warn_unseen_levels <- function(inputs, variables) {
  unseen <- Map(function(input, values) {
    if (has_levels(input)) {
      setdiff(value_text(unique(values)), c(input$levels[input$counts > 0], NA))
    }
  }, inputs, variables)
  unseen <- unseen[lengths(unseen) > 0]
  if (length(unseen) == 0) {
    return(invisible())
  }
  found <- paste0(vapply(unseen, show_text, character(1)), " in `",
                  names(unseen), "`", collapse = "; ")
  warn_afcp(
    c("{.arg new_data} has levels that no training row had: {found}.",
      i = "The network has learnt nothing about them. Check their spelling, or
           merge rare levels before training."),
    "unseen_level"
  )
}
