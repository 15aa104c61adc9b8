# The part of speed.R whose results are large.
folder <- commandArgs(trailingOnly = TRUE)
source(file.path(folder, "problem.R"))
source(file.path(folder, "timing.R"))
set.seed(1)

wide <- make_rows(1e4, n_labels = 1000)
race("aps, 1,000 labels",
     predicting(fit_rows(make_rows(1e4, 1000), score = "aps"), wide),
     "p <= 0.5", function() wide$p <= 0.5, 25)
rm(wide)

usual <- scaled_job()
for (scaled in scalings) {
  race(paste("ten times the", scaled), scaled_job(scaled), "the usual size",
       usual, 13, turns = 7)
}

# Shows how much of that is the system's price for a large result.
p <- make_rows(1e6)$p
tall <- do.call(rbind, rep(list(p), 10))
race("p <= 0.5, ten times the rows", function() tall <= 0.5, "the usual size",
     function() p <= 0.5, turns = 7)
