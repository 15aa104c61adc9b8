# Fails if a file in R/ uses a name from a layer above its own, or if too many
# files form a ring in which each leads to all the others.
#
#   Rscript .ci/layers.R [ROOT]
#
# The layers are read from the table in .github/CONTRIBUTING.md, lowest first.

root <- c(commandArgs(trailingOnly = TRUE), ".")[1]
largest_ring <- 15

read_layers <- function(page) {
  rows <- grep("^\\| [0-9]+\\. ", readLines(page), value = TRUE)
  cells <- vapply(strsplit(rows, "|", fixed = TRUE), `[`, "", 3)
  patterns <- regmatches(cells, gregexpr("`[^`]+`", cells))
  lapply(patterns, function(quoted) gsub("`", "", quoted))
}

# A file belongs to the layer with the longest pattern that fits its name.
layer_of <- function(file, layers) {
  patterns <- unlist(layers)
  fits <- vapply(utils::glob2rx(patterns), grepl, NA, sub("[.]R$", "", file))
  if (!any(fits)) {
    stop("R/", file, " is in no layer of CONTRIBUTING.md.", call. = FALSE)
  }
  rep(seq_along(layers), lengths(layers))[which.max(nchar(patterns) * fits)]
}

# The names that some code uses and does not define, with the functions that
# its messages call inside braces.
used_names <- function(code) {
  tokens <- getParseData(parse(text = deparse(code), keep.source = TRUE))
  texts <- tokens$text[tokens$token == "STR_CONST"]
  called <- regmatches(texts, gregexpr("(?<=[{])[a-z_]+(?=[(])", texts,
                                       perl = TRUE))
  c(codetools::findGlobals(as.function(list(code))), unlist(called))
}

read_file <- function(path) {
  is_definition <- function(x) is.call(x) && identical(x[[1]], quote(`<-`))
  definitions <- Filter(is_definition, as.list(parse(path)))
  list(defines = vapply(definitions, function(x) as.character(x[[2]]), ""),
       uses = unique(unlist(lapply(definitions, \(x) used_names(x[[3]])))))
}

files <- list.files(file.path(root, "R"), "[.]R$")
layers <- read_layers(file.path(root, ".github", "CONTRIBUTING.md"))
layer <- vapply(files, layer_of, 0L, layers)
code <- lapply(file.path(root, "R", files), read_file)
defines <- lapply(code, `[[`, "defines")
home <- stats::setNames(rep(seq_along(files), lengths(defines)),
                        unlist(defines))

faults <- sprintf("%s is defined twice", names(home)[duplicated(names(home))])
leads_to <- diag(length(files)) == 1
for (i in seq_along(files)) {
  used <- home[intersect(code[[i]]$uses, names(home))]
  leads_to[i, used] <- TRUE
  upward <- used[layer[used] > layer[i]]
  faults <- c(faults, sprintf("R/%s calls up to %s, in R/%s", files[i],
                              names(upward), files[upward]))
}

for (i in seq_along(files)) {
  leads_to <- leads_to | outer(leads_to[, i], leads_to[i, ], `&`)
}
rings <- leads_to & t(leads_to)
ring <- files[rings[which.max(rowSums(rings)), ]]
if (length(ring) > largest_ring) {
  faults <- c(faults, paste("These files form a ring:", toString(ring)))
}

writeLines(faults)
cat(length(faults), "faults in", length(layers), "layers. The largest ring has",
    length(ring), "files.\n")
quit(status = if (length(faults) > 0) 1 else 0)
