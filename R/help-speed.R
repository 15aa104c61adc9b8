#' Speed and memory
#'
#' Calibration does all the sorting and testing, so deciding a new row's set
#' costs a few look-ups, however many calibration rows there are. A p-value
#' costs a binary search. When several attributes are protected together, each
#' call to `predict()` also makes a pass over the calibration rows for each set
#' of attributes that it needs, so predict such rows in batches.
#'
#' Long calls can be interrupted. `options(afcp.threads = 2)` shares the rows
#' among threads, with the same results, if the package was built with OpenMP.
#'
#' @section The benchmark:
#'
#' Run `Rscript speed.R` in `system.file("bench", package = "afcp")`. `p` is a
#' million rows of six probabilities. There are three attributes, of 2, 5 and 4
#' values, and 10,000 calibration rows. The fit is `afcp(test_level = 1)`, which
#' always protects an attribute. Each figure is a ratio of medians from one run,
#' through the public functions, on one thread of a two-core AMD EPYC virtual
#' machine, with R 4.2.2 and gcc 12. There, `p <= 0.5` takes 6 ms.
#'
#' | work | against | ratio | aim |
#' | --- | --- | --- | --- |
#' | `predict(type = "matrix")`, `"lac"` | `p <= 0.5` | 3.1 | 4 |
#' | the same, randomised `"aps"` | `p <= 0.5` | 6.8 | 8 |
#' | the default tibble | the matrix | 1.46 | 1.5 |
#' | attributes as character | as factors | 1.0 | 2 |
#' | `afcp_groups()` | `afcp()` | 1.1 | 2 |
#' | `max_attributes = 2` | `afcp()` | 1.1 | 2 |
#' | calibrating on a million rows | `sort()` of a million | 1.4 | 4 |
#' | one row, a million calibration rows | a thousand | 1.37 | 1.5 |
#' | one row, given its predictions | `predict()` of a `glm` | 0.35 | 2 |
#'
#' @section Large results:
#'
#' The GNU C library reuses a freed block of 24 MB, but returns one above 32 MB
#' to the system, and mapping it again is slow on this machine. **So ten times
#' the rows or labels misses its aim**, as `p <= 0.5` itself does. The second
#' column is with the library told to reuse every block.
#'
#' | work | time | time, memory reused | aim | memory | aim |
#' | --- | --- | --- | --- | --- | --- |
#' | ten times the rows | 42 | 9.4 | 13 | 10 | 11 |
#' | ten times the labels | 38 | 5.2 | 13 | 9 | 11 |
#' | ten times the attributes | 3.0 | 2.8 | 13 | 2 | 11 |
#' | ten times the calibration rows | 1.0 | 1.0 | 13 | 1 | 11 |
#' | `p <= 0.5`, ten times the rows | 90 | 9.8 | | | |
#'
#' Those are against the usual size. `"aps"` on 10,000 rows of 1,000 labels
#' takes 2.2 times as long as `p <= 0.5` on that matrix, or 12 times with memory
#' reused; the aim is 25. Peak extra memory is 1.1 times the size of the matrix
#' result, and 1.4 times for a tibble with `"aps"`; the aim is 2.
#'
#' @section Other ways to a set:
#'
#' On 100,000 rows, `predict()` of predictset 0.4.0 takes 110 times as long as
#' afcp's for marginal sets, and 350 times for Mondrian sets. It returns a list
#' with an element for each row. A marginal threshold and one comparison in
#' plain R, with no checks and no groups, is 3.3 times as fast as `afcp()`
#' followed by `predict(type = "matrix")`.
#'
#' @name afcp-speed
NULL
