# The help topic that holds the measured time and memory.

#' Speed and memory
#'
#' Calibration does all the sorting and testing, so deciding a new row's set
#' costs a few look-ups, however many calibration rows there are. A p-value
#' costs a binary search. When [afcp()] protects several attributes together,
#' each call to `predict()` also makes a pass over the calibration rows for each
#' set of attributes that it needs, so predict such rows in batches.
#'
#' Long calls can be interrupted. `options(afcp.threads = 2)` shares the rows
#' among threads, with the same results, if the package was built with OpenMP.
#' [as_sql()] has the figures for databases.
#'
#' @section The benchmark:
#'
#' Run `Rscript speed.R` in `system.file("bench", package = "afcp")`. `p` is a
#' million rows of six probabilities. The yardstick is `p <= 0.5`: any method
#' must read each probability and write an answer, and that does nothing else.
#'
#' There are three attributes, of 2, 5 and 4 values, and 10,000 calibration
#' rows. `afcp()` has `test_level = 1`, so always protects an attribute. Each
#' figure is a ratio of medians, timed in turns on one thread of a virtual AMD
#' EPYC with AVX2, R 4.2.2 and gcc 12. There, `p <= 0.5` takes 8 ms.
#'
#' | `predict(type = "matrix")` | times `p <= 0.5` |
#' | --- | --- |
#' | `marginal()` | 1.2 |
#' | `equalized()` | 1.8 |
#' | `afcp()` | 1.8 |
#' | `afcp()`, randomised `"aps"` | 3.8 |
#'
#' | other work, by `afcp()` unless named | against | ratio |
#' | --- | --- | --- |
#' | the default tibble | the matrix | 2.0 |
#' | attributes as character | as factors | 1.3 |
#' | `afcp_groups()` | `afcp()` | 1.4 |
#' | `max_attributes = 2` | one attribute | 1.1 |
#' | calibrating on a million rows | `sort()` of a million | 1.3 |
#' | the same, by `equalized()` | `sort()` of a million | 1.9 |
#' | one row, a million calibration rows | a thousand | 1.1 |
#' | one row, given its predictions | `predict()` of a `glm` | 0.4 |
#'
#' Peak extra memory is the size of the matrix result, or 1.4 times that for a
#' tibble with `"aps"`.
#'
#' @section Growth:
#'
#' Time is against `p <= 0.5` at the same size, since both pay for mapping a
#' large result into memory. Memory is against the usual size.
#'
#' | `afcp()`, with ten times the | time | memory |
#' | --- | --- | --- |
#' | rows | 1.2 | 10 |
#' | labels | 1.1 | 10 |
#' | attributes | 2.7 | 1 |
#' | calibration rows | 1.8 | 1 |
#'
#' These awkward inputs run with R's vectors capped at 1 GB:
#'
#' | input | cost |
#' | --- | --- |
#' | One row, by 100 labels and 8 of 30 attributes | 6 ms, under 1 MB |
#' | One row, with 1,350 terms | 27 to 44 times 20 terms, in two runs |
#' | `set_contains()`, 10,000 rows of 1,000 labels | 0.6 times the matrix |
#' | `assess_coverage()` of the same | 1.3 times the matrix |
#' | `"aps"` on the same | 4.7 times `p <= 0.5` |
#' | A fit by 100,000 ids and 100 labels | the size of one by ids alone |
#' | Printing `exhaustive()` by 200 labels | 1.2 times 20 labels |
#'
#' @section Other ways to a set:
#'
#' On 100,000 rows, `predict()` of predictset 0.4.0 takes 110 times as long as
#' afcp's for marginal sets, and 370 times for Mondrian sets. It returns a list
#' with an element for each row. A marginal threshold and one comparison in
#' plain R, with no checks and no groups, is 2.2 times as fast as `afcp()`
#' followed by `predict(type = "matrix")`.
#'
#' @name afcp-speed
NULL
