# Runs the experiments of Zhou and Sesia (2024). For the options, type
#   Rscript run.R --help

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
if (length(script) != 1) {
  stop("Run this file from a shell: Rscript run.R --help", call. = FALSE)
}
# Rscript passes a space in its path as "~+~".
folder <- dirname(gsub("~+~", " ", script, fixed = TRUE))
for (part in c("read-data", "data-files", "prepare-data", "experiments",
               "steps", "selection-rules", "tables", "command")) {
  source(file.path(folder, paste0(part, ".R")))
}
options(warn = 1)
run_command(commandArgs(trailingOnly = TRUE))
