# A matrix model can't tell its baseline from a category that it never saw, as
# neither has a dummy. So a fit keeps the baselines of its calibration rows.

# Tells a listener which `levels` of a column have no dummy, and which of them
# the rows have `used`. A signal also passes through a user's function.
note_baseline <- function(name, levels, used) {
  rlang::signal("", "afcp_baseline", name = name, used = used,
                baseline = if (length(levels) == 1) levels else used)
}

# The table of predictions `expr`, with the `notes` made on the way to it.
with_baseline_notes <- function(expr) {
  notes <- NULL
  table <- withCallingHandlers(expr, afcp_baseline = function(note) {
    notes <<- c(notes, list(note))
  })
  table$notes <- notes
  table
}

# By column, or NULL. A column that showed no baseline has an empty entry.
noted_baselines <- function(notes) {
  baselines <- NULL
  for (note in notes) {
    baselines[note$name] <- list(union(baselines[[note$name]], note$baseline))
  }
  baselines
}

check_baselines <- function(notes, baselines) {
  for (note in notes) {
    known <- baselines[[note$name]]
    unseen <- setdiff(note$used, known)
    if (is.null(known) || length(unseen) == 0) {
      next
    }
    if (length(known) > 0) {
      abort_afcp(
        c("Column {show_text(note$name)} has a value with no dummy in the
           model: {show_text(unseen)}.",
          i = "The baseline at calibration was {show_text(known)}.",
          i = "Recode the value, or train the model on rows that have it."),
        "model_levels"
      )
    }
    warn_afcp(
      c("{show_text(unseen)} in column {show_text(note$name)} has no dummy in
         the model, so is taken as its baseline.",
        "!" = "Calibration never saw it. Check that training did."),
      "assumed_baseline"
    )
  }
}
