# Predicts from rpart's trees.

#' @export
adapt.rpart <- function(model) {
  if (model$method == "exp") {
    abort_survival()
  }
  declared <- attr(model, "ylevels")
  tree <- model
  labels <- NULL
  if (model$method == "class") {
    # A node holds its label, a count and a share for each level up to the last
    # one in use, and its weight. predict() fails if there are further levels.
    tallied <- seq_len(ncol(model$frame$yval2) / 2 - 1)
    tree <- structure(model, ylevels = declared[tallied])
    labels <- declared[tallied][model$frame$yval2[1, 1 + tallied] > 0]
  }
  ask <- function(...) {
    if (is.null(labels)) {
      return(stats::predict(tree, ..., type = "vector"))
    }
    stats::predict(tree, ..., type = "prob")[, labels, drop = FALSE]
  }
  new_adaptor(
    model, "rpart", levels = attr(model, "xlevels"), labels = labels,
    declared = declared, offset = offsets_of(model$terms),
    predict = function(rows, offset, ...) {
      shift <- offset %||% 0
      switch(model$method, poisson = ask(rows) * exp(shift), ask(rows) + shift)
    },
    compare = function(data) {
      rows_by_fit(model, data, ask(), declared[model$y] %||% model$y, TRUE)
    }
  )
}
