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
#'
#' Each figure below is a ratio of two times, taken in turns on one thread of a
#' virtual AMD EPYC with AVX2, R 4.2.2 and gcc 12. The scripts are in
#' `system.file("bench", package = "afcp")`, and run with `Rscript`.
#'
#' @section A model and a data frame:
#'
#' `everyday.R` has a million rows, a two-label `glm()`, and four attributes
#' under [equalized()]: two of text, a factor and an age. "One pass" is
#' `p <= 0.5`, a `match()` of each text column and a `findInterval()` of the
#' age.
#'
#' | work | against | ratio |
#' | --- | --- | --- |
#' | `predict(fit, data)` | the model's own `predict()` | 0.7 |
#' | `equalized(model, data)` | the same | 2.0 |
#' | `predict(fit, one_row)` | the same, on one row | 2.0 |
#' | `predict(fit, data, predictions = p)` | one pass | 0.7 |
#' | `assess_coverage(fit, data, predictions = p)` | one pass | 1.2 |
#'
#' The first ratio is below 1 because afcp has a shortcut for an `lm()` or
#' `glm()` with main effects only. Any other model costs its own `predict()`,
#' and about one pass more. Ten times the rows take 11 to 15 times as long, and
#' at most 1 GB, with R's vectors capped at 6 GB.
#'
#' In `weights-speed.R`, calibrating a million weighted rows in 100,000 clusters
#' takes 1.8 times as long as without them, and 160 MB.
#'
#' @section In a database:
#'
#' `database.R` has 100 million rows of Parquet, with two labels and three
#' attributes. On two cores, DuckDB 1.5 takes 2.2 to 2.4 times as long to
#' predict them as to compare the same columns with constants, and 2.5 times as
#' long to assess them. R's memory does not grow with the rows, and Spark
#' predicts each partition where it is. [as_sql()] writes a fit with 20 watched
#' attributes at depth 3 in less time than it took to calibrate.
#'
#' @section Many labels, and ready predictions:
#'
#' In `speed.R`, `p` is a million rows of six probabilities. The yardstick is
#' `p <= 0.5`: any method must read each probability and write an answer, and
#' that does nothing else.
#'
#' There are three attributes, of 2, 5 and 4 values, and 10,000 calibration
#' rows. `afcp()` has `test_level = 1`, so always protects an attribute.
#'
#' | `predict(type = "matrix")` | times `p <= 0.5` |
#' | --- | --- |
#' | `marginal()` | 1.0 |
#' | `equalized()` | 1.4 |
#' | `afcp()` | 1.5 |
#' | `afcp()`, randomised `"aps"` | 3.3 |
#'
#' | other work, by `afcp()` unless named | against | ratio |
#' | --- | --- | --- |
#' | the default tibble | the matrix | 2.2 |
#' | attributes as character | as factors | 1.2 |
#' | `afcp_groups()` | `afcp()` | 1.4 |
#' | `max_attributes = 2` | one attribute | 1.1 |
#' | calibrating on a million rows | `sort()` of a million | 1.6 |
#' | the same, by `equalized()` | `sort()` of a million | 1.6 |
#' | one row, a million calibration rows | a thousand | 1.2 |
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
#' | rows | 1.1 | 10 |
#' | labels | 1.0 | 10 |
#' | attributes | 2.4 | 1 |
#' | calibration rows | 1.3 | 1 |
#'
#' These awkward inputs run with R's vectors capped at 1 GB:
#'
#' | input | cost |
#' | --- | --- |
#' | One row, by 100 labels and 8 of 30 attributes | 6 ms, under 1 MB |
#' | One row, with 1,350 terms | 28 times 20 terms |
#' | `set_contains()`, 10,000 rows of 1,000 labels | 1.1 times the matrix |
#' | `assess_coverage()` of the same | 1.6 times the matrix |
#' | `"aps"` on the same | 11 times `p <= 0.5` |
#' | A fit by 100,000 ids and 100 labels | the size of one by ids alone |
#' | Printing `exhaustive()` by 200 labels | 1.5 times 20 labels |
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
