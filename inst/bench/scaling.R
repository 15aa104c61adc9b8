# The part of speed.R whose results are large.
folder <- commandArgs(trailingOnly = TRUE)
source(file.path(folder, "problem.R"))
source(file.path(folder, "timing.R"))
set.seed(1)

wide <- make_rows(1e4, n_labels = 1000)
race("aps, 1,000 labels",
     predicting(fit_rows(make_rows(1e4, 1000), score = "aps"), wide),
     "p <= 0.5", function() wide$p <= 0.5)
rm(wide)

# Against the floor at the same size, so that the allocator's cost cancels.
for (scaled in scalings) {
  job <- scaled_job(scaled)
  race(paste("ten times the", scaled), job, "p <= 0.5", attr(job, "floor"),
       turns = 7)
}
