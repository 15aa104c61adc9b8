# simulate_diagnosis(): the paper's synthetic patients.

#' Simulate patients whose diagnosis is harder in one group
#'
#' Draws the synthetic data of Zhou and Sesia (2024). Only `color` and `x1` bear
#' on the outcome, and no model can predict it well for Blue patients.
#'
#' For Grey patients, the range of `x1` is cut into six equal parts, and each
#' part has one diagnosis. A Blue patient's is equally likely to be any of the
#' first three diagnoses if `x1` is below 0.5, and any of the last three
#' otherwise.
#'
#' With `outliers = TRUE`, a fair coin decides whether a Blue patient is an
#' outlier. A Grey patient is one when `x1` is 0.5 or more, except for a random
#' tenth, who also follow a coin. The paper does not state that share; a tenth
#' comes close to its results.
#'
#' @param n A whole number, 0 or more: the number of rows.
#' @param ... Must be empty.
#' @param blue_share A number from 0 to 1: the chance that a patient is Blue.
#' @param outliers `TRUE` or `FALSE`: draw the variant for outlier detection?
#' @return A tibble with `n` rows and these columns:
#'   * `diagnosis`, a factor: Skin cancer, Diabetes, Asthma, Stroke, Flu or
#'     Epilepsy. With `outliers = TRUE`, the logical `outlier` takes its place.
#'   * `color`, a factor: Blue or Grey.
#'   * `age_group`, a factor whose five levels repeat in order down the rows.
#'   * `region`, a factor: West, East, North or South, equally likely.
#'   * `x1` to `x7`, independent and uniform between 0 and 1.
#' @examples
#' set.seed(1)
#' simulate_diagnosis(5)
#'
#' patients <- simulate_diagnosis(1000, blue_share = 0.3, outliers = TRUE)
#' table(patients$outlier, patients$x1 >= 0.5, patients$color)
#' @export
simulate_diagnosis <- function(n, ..., blue_share = 0.1, outliers = FALSE) {
  check_no_dots(...)
  check_supplied(n)
  check_count(n, least = 0)
  check_number(blue_share, blue_share >= 0 && blue_share <= 1,
               "a number from 0 to 1")
  check_flag(outliers)

  ages <- c("<18", "18-24", "25-40", "41-65", ">65")
  regions <- c("West", "East", "North", "South")
  blue <- stats::runif(n) < blue_share
  groups <- list(
    color = factor(ifelse(blue, "Blue", "Grey"), c("Blue", "Grey")),
    age_group = factor(rep_len(ages, n), ages),
    region = factor(sample(regions, n, replace = TRUE), regions)
  )
  numbers <- replicate(7, stats::runif(n), simplify = FALSE)
  names(numbers) <- paste0("x", seq_along(numbers))
  outcome <- if (outliers) {
    list(outlier = draw_outliers(blue, numbers$x1))
  } else {
    list(diagnosis = draw_diagnoses(blue, numbers$x1))
  }
  tibble::as_tibble(c(outcome, groups, numbers))
}

draw_diagnoses <- function(blue, x1) {
  diagnoses <- c("Skin cancer", "Diabetes", "Asthma", "Stroke", "Flu",
                 "Epilepsy")
  one_of_three <- sample.int(3, length(x1), replace = TRUE)
  codes <- ifelse(blue, 3 * (x1 >= 0.5) + one_of_three, floor(6 * x1) + 1)
  factor(diagnoses[codes], diagnoses)
}

draw_outliers <- function(blue, x1) {
  follows_coin <- blue | stats::runif(length(x1)) < 0.1
  coin <- stats::runif(length(x1)) < 0.5
  ifelse(follows_coin, coin, x1 >= 0.5)
}
