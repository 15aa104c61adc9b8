# Prints conda-forge's names for the packages in DESCRIPTION, but for those that
# are part of R or are given as arguments.

source("tools/setup.R")

declared <- declared_packages(".", c("Imports", "LinkingTo", "Suggests"))
base <- rownames(installed.packages(.Library, priority = "base"))
wanted <- setdiff(names(declared), c(base, commandArgs(trailingOnly = TRUE)))
writeLines(paste0("r-", tolower(wanted)))
