# Asks the core, which owns the spelling of a set, to read and rewrite sets.

# The `text` of the distinct sets, and each set's place in it.
distinct_sets <- function(sets, labels = attr(sets, "labels")) {
  index <- cpp_index_values(sets)
  list(text = .subset(sets, index$first), places = as.integer(index$places),
       labels = labels)
}

read_sets <- function(binding, distinct, ...) {
  result <- in_core(binding(distinct$text, distinct$labels, ...))
  if (!is.null(result$stray)) {
    abort_afcp(
      c("The sets hold {show_text(result$stray)}, but their labels are
         {show_text(distinct$labels, 10)}.",
        i = "Combine the sets of different fits with {.fn c} or
             {.fn vctrs::vec_rbind}, which keep all their labels."),
      "unknown_label"
    )
  }
  result$value
}

# Whether each set holds its label, given as a place among the sets' labels.
# No set holds label 0. A single set serves for all.
sets_hold <- function(sets, codes) {
  distinct <- distinct_sets(sets)
  read_sets(cpp_sets_hold, distinct, rep_len(distinct$places, length(codes)),
            codes)
}

# Text in which equal sets are equal strings. Any other text stays as it is.
in_label_order <- function(text, labels) {
  distinct <- distinct_sets(text, labels)
  unname(cpp_sets_sort(distinct$text, labels)$value)[distinct$places]
}

# A set that is wider than `width` keeps its first labels, and counts the rest.
shorten_sets <- function(sets, width) {
  text <- printable(as.character(sets))
  wide <- which(nchar(text, "width") > width & !is.na(text))
  members <- cpp_sets_list(as.character(sets)[wide], attr(sets, "labels"))$value
  text[wide] <- vapply(seq_along(wide), function(i) {
    n <- length(members[[i]])
    if (n < 2) {
      return(shorten(text[wide[i]], width))
    }
    wording <- cpp_set_wording(utils::head(members[[i]], min(n - 1, width)))
    items <- paste0(printable(wording$items), wording$separator)
    endings <- paste0("+", n - seq_along(items), " more", wording$close)
    room <- width - nchar(wording$open) - nchar(endings)
    n_shown <- max(1, which(cumsum(nchar(items, "width")) <= room))
    start <- paste(items[seq_len(n_shown)], collapse = "")
    paste0(wording$open, shorten(start, max(room[n_shown], 8)),
           endings[n_shown])
  }, "")
  text
}
