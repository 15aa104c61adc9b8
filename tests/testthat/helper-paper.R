# The functions of the scripts that run the paper's experiments.
paper_scripts <- function() {
  scripts <- new.env(parent = globalenv())
  for (part in c("read-data", "data-files", "prepare-data", "experiments",
                 "steps", "selection-rules", "tables", "command")) {
    sys.source(system.file("paper", paste0(part, ".R"), package = "afcp"),
               scripts)
  }
  scripts
}
