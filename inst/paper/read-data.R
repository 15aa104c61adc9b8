# Readers for data sets of the UCI Machine Learning Repository and ProPublica.
# Each returns a data frame in which categories are text.

# Reads adult.data or adult.test. An unknown value stays "?".
read_adult <- function(path) {
  types <- c(
    age = "integer", workclass = "character", fnlwgt = "integer",
    education = "character", education_num = "integer",
    marital_status = "character", occupation = "character",
    relationship = "character", race = "character", sex = "character",
    capital_gain = "integer", capital_loss = "integer",
    hours_per_week = "integer", native_country = "character",
    income = "character"
  )
  # adult.test opens with a title after "|", and ends each row with a full stop.
  adult <- utils::read.csv(
    path, header = FALSE, col.names = names(types), colClasses = types,
    strip.white = TRUE, comment.char = "|", fill = FALSE
  )
  adult$income <- sub("\\.$", "", adult$income)
  adult
}

read_nursery <- function(path) {
  columns <- c("parents", "has_nurs", "form", "children", "housing", "finance",
               "social", "health", "class")
  utils::read.csv(path, header = FALSE, col.names = columns,
                  colClasses = "character", fill = FALSE)
}

# Takes the published file, which repeats two column names, or a cut of it.
read_compas <- function(path) {
  columns <- c("c_charge_degree", "race", "age_cat", "sex", "decile_score",
               "score_text", "days_b_screening_arrest", "is_recid")
  utils::read.csv(path, check.names = FALSE, fill = FALSE)[columns]
}
