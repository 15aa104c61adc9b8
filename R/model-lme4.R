#' @export
adapt.merMod <- function(model) {
  check_installed("lme4", "to use a <merMod> model")
  frame <- stats::model.frame(model)
  fixed <- stats::terms(model, fixed.only = TRUE)
  # The parts that an lm() would have. These terms include the grouping factors.
  parts <- list(model = frame, terms = attr(frame, "terms"),
                call = stats::getCall(model), family = stats::family(model),
                xlevels = stats::.getXlevels(fixed, frame))
  # A group that training never saw gets the population's prediction.
  linear_adaptor(parts, ask = function(rows, ...) {
    for (name in names(lme4::getME(model, "flist"))) {
      columns <- or_null(all.vars(str2lang(name))) %||% name
      or_null(is_new_group(rows, frame[columns]))
    }
    stats::predict(model, rows, ..., allow.new.levels = TRUE)
  })
}
