# R's code analysis of R/, with nothing compiled: undefined names, calls that
# fit no signature, partly matched arguments, unused local variables, and names
# that two files define.

# Only base R and the imports are in sight, as in the package's namespace.
imports <- new.env(parent = baseenv())
for (entry in parseNamespaceFile(basename(getwd()), dirname(getwd()))$imports) {
  package <- entry[[1]]
  names <- if (length(entry) > 1) entry[[2]] else getNamespaceExports(package)
  for (name in names) {
    imports[[name]] <- getExportedValue(package, name)
  }
}

generated <- new.env(parent = imports)
sys.source("R/RcppExports.R", generated)
code <- new.env(parent = generated)
findings <- character()
for (file in setdiff(Sys.glob("R/*.R"), "R/RcppExports.R")) {
  assignments <- grep("^[^ #]+ <- ", readLines(file), value = TRUE)
  defined <- sub(" <- .*", "", assignments)
  findings <- c(findings, sprintf("%s defines %s again.\n", file,
                                  intersect(defined, ls(code))))
  sys.source(file, code, keep.source = TRUE)
}

# cli fills in {name} in a message, a use that codetools cannot see.
interpolated_names <- function(fun) {
  tokens <- getParseData(parse(text = deparse(fun), keep.source = TRUE))
  texts <- tokens$text[tokens$token == "STR_CONST"]
  fields <- regmatches(texts, gregexpr("[{][^{}]*[}]", texts))
  as.character(unlist(strsplit(as.character(unlist(fields)), "[^[:alnum:]_]+")))
}

for (name in ls(code, all.names = TRUE)) {
  if (is.function(code[[name]])) {
    codetools::checkUsage(
      code[[name]], name, suppressPartialMatchArgs = FALSE,
      suppressLocalUnused = interpolated_names(code[[name]]),
      report = function(text) findings <<- c(findings, text)
    )
  }
}
cat(findings, sep = "")
cat(length(findings), "findings in", length(code), "R objects.\n")
quit(status = if (length(findings) > 0) 1 else 0)
