# Runs lintr on every R file and vignette, with the settings in .lintr.

files <- list.files(c("R", "tests", "tools", "inst", "vignettes", ".ci"),
                    "[.](R|Rmd)$", recursive = TRUE, full.names = TRUE)
lints <- unlist(lapply(files, lintr::lint), recursive = FALSE)
for (lint in lints) {
  print(lint)
}
cat(length(lints), "lints in", length(files), "R files.\n")
quit(status = if (length(lints) > 0) 1 else 0)
