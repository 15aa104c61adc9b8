# Installs every package in DESCRIPTION but those given as arguments.

source("tools/setup.R")

versions <- declared_packages(".", c("Imports", "LinkingTo", "Suggests"))
install_missing(versions[!names(versions) %in% commandArgs(TRUE)])
