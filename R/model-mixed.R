# Predicts from lme4's mixed models, and tells the groups that have a fitted
# random effect from new ones, whose rows are predicted less well.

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

# Whether each row's group is not among the `known` ones: a data frame of the
# columns that make a group.
is_new_group <- function(rows, known) {
  as_text <- function(x) {
    plain_frame(x[names(known)], \(column) row_text(column, "A group"))
  }
  is_new <- !vctrs::vec_in(as_text(rows), as_text(vctrs::vec_unique(known)))
  note_reading("groups", name = paste(names(known), collapse = ":"),
               columns = names(known), is_new = is_new)
  is_new
}

# For each random effect, how many calibration rows are of new and of known
# groups. To a cross-fitted model, a group that lies in one fold was new.
count_new_groups <- function(notes, model) {
  counts <- list()
  for (note in notes) {
    is_new <- note$is_new
    if (!is.null(held_out_method(model))) {
      is_new <- or_null({
        group <- vctrs::vec_group_id(plain_frame(model$rows)[note$columns])
        stats::ave(model$fold, group, FUN = \(k) all(k == k[1])) == 1
      })
    }
    counts[[note$name]] <- if (length(is_new) > 0) c(sum(is_new), sum(!is_new))
  }
  counts
}

# Warns if calibration had no new groups, or by Fisher's test far fewer.
warn_if_new_groups <- function(note, counts) {
  n_new <- sum(note$is_new)
  if (is.null(counts) || n_new == 0) {
    return(invisible())
  }
  p <- stats::phyper(n_new - 1, n_new + counts[1],
                     sum(!note$is_new) + counts[2], length(note$is_new),
                     lower.tail = FALSE)
  if (counts[1] == 0 || p < 0.001) {
    warn_afcp(
      c("The model has no random effect for the {show_text(note$name)} of
         {show_rows(which(note$is_new))}.",
        "!" = "It had one for {show_count(counts[2])} of the
               {show_count(sum(counts))} calibration rows. New groups are
               predicted less well, so may be covered far less often.",
        i = "Calibrate on groups that were not in training."),
      "new_groups"
    )
  }
}
