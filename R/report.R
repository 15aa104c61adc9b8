# report_coverage(): puts the sections of a report together, and writes it.

#' Write a report on coverage
#'
#' Assesses a fit, or sets from another tool, and writes the result as one HTML
#' page for a reader who is not a statistician. The page needs no other file and
#' no network, and suits a phone or a printer. It holds counts by group, and no
#' row of the data.
#'
#' The page starts with the verdict of [assess_coverage()], and each group's
#' coverage and set size, before and after. "Before" is [marginal()], on the
#' same calibration rows and test rows. For labels it goes on to the
#' [decisions][assess_decisions()], and each label's coverage within each group.
#' If you give `watch`, it lists the hidden gaps that a search finds. It ends
#' with what is and is not guaranteed, and the settings. Sets from another tool
#' have no "before", and no decisions.
#'
#' It needs the htmltools package.
#'
#' @param fit One fit of class `afcp_fit`, or sets from another tool, as for
#'   [assess_coverage()].
#' @inheritParams assess_coverage
#' @param file A string: the path to write to, such as `"report.html"`. The
#'   report is HTML whatever the name; for a PDF, print it from a browser. A
#'   file that is there is replaced, but only once the new report has been
#'   written whole.
#' @param ... Other arguments of [assess_coverage()], by name, such as `watch`,
#'   `predictions`, `weights` and `cluster`.
#' @param title A string to head the page, or `NULL` to name the outcome.
#'
#' @return `file`, invisibly.
#' @examplesIf requireNamespace("htmltools", quietly = TRUE)
#' set.seed(1)
#' part <- split(quakes, sample(rep_len(1:3, nrow(quakes))))
#' model <- lm(stations ~ mag, part[[1]])
#' fit <- equalized(model, part[[2]], ~ I(mag > 4.8))
#'
#' file <- report_coverage(fit, part[[3]], tempfile(fileext = ".html"))
#' if (interactive()) browseURL(file)
#' @export
report_coverage <- function(fit, new_data, file, ..., title = NULL) {
  check_supplied(fit)
  check_report_file(file)
  if (!is.null(title)) {
    check_string(title)
  }
  check_installed("htmltools", "to write a report")
  if (is_several(fit)) {
    abort_afcp(
      c("A report is about one fit, but {.arg fit} is a list of them.",
        i = "It sets that fit beside {.fn marginal} itself. To compare others,
             use {.fn assess_coverage}."),
      "argument"
    )
  }
  audit <- new_audit(fit, new_data, ...)
  checked <- if (!is_given(audit$sources[[1]])) audit$sources[[1]]
  audit$options$with_decisions <- !is.null(checked$labels)
  findings <- for_each_source(audit, report_findings)[[1]]
  if (findings$groups$trials[1] == 0) {
    abort_afcp("{.arg new_data} has no rows to report on.", "no_rows")
  }
  page <- report_page(findings, checked, title, match.call())
  write_report(page, file)
  invisible(file)
}

report_findings <- function(observer, source, options) {
  usual <- if (!is_given(source)) usual_method(source)
  findings <- gather_findings(observer, source, options, usual)
  findings$has_before <- !is.null(usual)
  if (options$with_decisions) {
    findings$decisions <- compare_decisions(observer, source, usual)
  }
  findings
}

check_report_file <- function(file) {
  check_supplied(file)
  check_string(file)
  if (!nzchar(file) || dir.exists(file) || !dir.exists(dirname(file))) {
    abort_afcp(
      c("Can't write a report to {show_text(file)}.",
        i = "Name a file in a folder that exists, as in
             {.code file = \"report.html\"}."),
      "file"
    )
  }
}

# A full disk only makes writeBin() warn. So the page is written beside the
# file, and replaces it only once it is known to be whole.
write_report <- function(page, file) {
  bytes <- charToRaw(enc2utf8(paste0(
    "<!DOCTYPE html>\n", htmltools::doRenderTags(page, indent = FALSE), "\n"
  )))
  # If the file is a link, its target is what must be replaced.
  target <- normalizePath(file, mustWork = FALSE)
  draft <- tempfile(".report", dirname(target))
  on.exit(unlink(draft))
  is_written <- or_null({
    writeBin(bytes, draft)
    is_new <- !file.exists(target)
    identical(readBin(draft, raw(), length(bytes) + 1), bytes) &&
      (is_new || file.access(target, 2) == 0 &&
         Sys.chmod(draft, file.mode(target), use_umask = FALSE)) &&
      file.rename(draft, target)
  })
  if (!isTRUE(is_written)) {
    abort_afcp(
      c("Can't write a report to {show_text(file)}.",
        i = "Check that the disk has room, and that you may write there. Any
             earlier file of that name is as it was."),
      "file"
    )
  }
}

# All text goes through here, as children or attributes, and so is escaped.
html <- function(.tag, ...) {
  htmltools::tag(.tag, list(...))
}

html_list <- function(items) {
  if (length(items) > 0) html("ul", lapply(unname(items), html, .tag = "li"))
}

report_page <- function(findings, fit, title, call) {
  title <- as_utf8(title %||% paste(
    c(if (is.null(fit)) task_of(findings)$results else result_name(fit),
      if (!is.null(findings$units)) c("for", findings$units)),
    collapse = " "
  ), "The title")
  style <- readLines(system.file("report", "report.css", package = "afcp"))
  html(
    "html", lang = "en-GB",
    html(
      "head",
      html("meta", charset = "utf-8"),
      html("meta", name = "viewport",
           content = "width=device-width, initial-scale=1"),
      html("meta", "http-equiv" = "Content-Security-Policy",
           content = "default-src 'none'; style-src 'unsafe-inline'"),
      html("title", title),
      html("style", htmltools::HTML(paste(style, collapse = "\n")))
    ),
    html("body", html(
      "main",
      html("p", class = "kicker", paste0(
        "Coverage report \u00b7 ",
        count_words(findings$groups$n[1], "test row"), " \u00b7 ", Sys.Date()
      )),
      html("h1", title),
      verdict_section(findings),
      groups_section(findings),
      decisions_section(findings),
      labels_section(findings),
      gaps_section(findings),
      guarantee_section(findings, fit),
      settings_section(findings, fit, call)
    ))
  )
}

report_section <- function(heading, ...) {
  html("section", html("h2", heading), ...)
}

task_meanings <- list(
  labels = "For each case, the model gives a set of plausible answers. A case is
    covered if its set holds the true answer. Smaller sets say more, so covering
    a group better usually costs it larger sets.",
  intervals = "For each case, the model gives a range of plausible values. A
    case is covered if its range holds the true value. Narrower ranges say more,
    so covering a group better usually costs it wider ones.",
  outliers = "Each case is either passed or called an outlier. A false alarm is
    an ordinary case (an inlier) that is called an outlier. Fewer false alarms
    in a group usually mean that fewer of its real outliers are found."
)
