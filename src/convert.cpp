#include "convert.h"

#include <algorithm>
#include <cstring>
#include <limits>

#include "core/bit_row_writer.h"

namespace afcp {
namespace {

double t_above(double statistic, double degrees_of_freedom) {
  return R::pt(statistic, degrees_of_freedom, 0, 0);
}

double binomial_at_least(double successes, double trials, double rate) {
  return R::pbinom(successes - 1, trials, rate, 0, 0);
}

void check_interrupt() { Rcpp::checkUserInterrupt(); }

std::size_t length_of(SEXP x) { return static_cast<std::size_t>(XLENGTH(x)); }

template <typename T>
T scalar(SEXP list, const char* name) {
  return Rcpp::as<T>(field(list, name));
}

std::size_t count(SEXP list, const char* name) {
  const int value = scalar<int>(list, name);
  require(value >= 0, "a count is negative");
  return static_cast<std::size_t>(value);
}

// `values` is a matrix, or a list of columns.
const double* column_of(SEXP values, std::size_t column, std::size_t n_rows) {
  if (TYPEOF(values) != VECSXP) {
    return as_span<double>(values).slice(column * n_rows, n_rows).begin();
  }
  require(column < length_of(values), "a column is out of range");
  return as_span<double>(VECTOR_ELT(values, static_cast<R_xlen_t>(column)))
      .slice(0, n_rows)
      .begin();
}

}  // namespace

SEXP field(SEXP list, const char* name) {
  SEXP names = Rf_getAttrib(list, R_NamesSymbol);
  require(TYPEOF(list) == VECSXP && TYPEOF(names) == STRSXP,
          "a part is not a named list");
  for (R_xlen_t i = 0; i < XLENGTH(list); ++i) {
    if (std::strcmp(CHAR(STRING_ELT(names, i)), name) == 0) {
      return VECTOR_ELT(list, i);
    }
  }
  throw std::invalid_argument(std::string("there is no part named ") + name);
}

void view(SEXP x, Span<double>& out) {
  require(TYPEOF(x) == REALSXP, "a part is not double");
  out = {REAL_RO(x), length_of(x)};
}

void view(SEXP x, Span<int>& out) {
  require(TYPEOF(x) == INTSXP, "a part is not integer");
  out = {INTEGER_RO(x), length_of(x)};
}

Method as_method(SEXP settings) {
  const GroupTest test{scalar<double>(settings, "alpha"),
                       scalar<double>(settings, "test_level"),
                       {t_above, binomial_at_least}};
  return make_method(scalar<std::string>(settings, "method"), test,
                     count(settings, "max_attributes"),
                     scalar<bool>(settings, "tight"));
}

Layout as_layout(SEXP settings) {
  return {count(settings, "n_strata"),
          as_span<int>(field(settings, "n_values"))};
}

Fit as_fit(SEXP settings, SEXP tables) {
  Tables<Span> views;
  for_each_table(views, [&](const char* name, auto& span) {
    view(field(tables, name), span);
  });
  return {as_method(settings), as_layout(settings), views};
}

std::vector<CodeColumn> as_code_columns(SEXP attributes) {
  require(TYPEOF(attributes) == VECSXP, "the attributes are not a list");
  std::vector<CodeColumn> columns(length_of(attributes));
  R_xlen_t next = 0;
  for (CodeColumn& column : columns) {
    SEXP attribute = VECTOR_ELT(attributes, next++);
    SEXP places = field(attribute, "places");
    if (TYPEOF(places) == RAWSXP) {
      column.narrow = {RAW_RO(places), length_of(places)};
    } else {
      view(places, column.wide);
    }
    view(field(attribute, "codes"), column.codes);
  }
  return columns;
}

ScoreInput as_score_input(SEXP score, SEXP predictions, SEXP u) {
  ScoreInput input{
      {score_kind(scalar<std::string>(score, "name")),
       scalar<double>(score, "penalty"), scalar<double>(score, "free"),
       scalar<double>(score, "weight")},
      {count(predictions, "n_rows"), {}},
      as_span<double>(u)};

  // A label's column counts from 1. Zero is no column; minus, the complement.
  for (const int column : as_span<int>(field(predictions, "columns"))) {
    require(column != NA_INTEGER, "a column is missing");
    LabelColumn label{nullptr, column < 0};
    if (column != 0) {
      label.values = column_of(field(predictions, "values"),
                               static_cast<std::size_t>(std::abs(column) - 1),
                               input.n_rows());
    }
    input.predictions.labels.push_back(label);
  }
  return input;
}

Run make_run(int threads) { return {threads, check_interrupt}; }

Rcpp::NumericVector wrap_rows(const std::vector<std::size_t>& rows) {
  Rcpp::NumericVector out(Rcpp::no_init(static_cast<R_xlen_t>(rows.size())));
  std::transform(rows.begin(), rows.end(), out.begin(),
                 [](std::size_t row) { return static_cast<double>(row + 1); });
  std::sort(out.begin(), out.end());
  return out;
}

Rcpp::CharacterVector wrap_bit_rows(const BitRows& rows, SEXP wording) {
  const BitRowWriter writer{
      Rcpp::as<std::vector<std::string>>(field(wording, "items")),
      scalar<std::string>(wording, "open"),
      scalar<std::string>(wording, "separator"),
      scalar<std::string>(wording, "close"),
      scalar<std::string>(wording, "empty")};
  Rcpp::CharacterVector out(static_cast<R_xlen_t>(rows.n_rows()));
  SEXP strings = out;
  // The output protects each string while `writer` may still repeat it.
  writer.write<SEXP>(
      rows,
      [](const std::string& text) {
        require(text.size() < std::size_t{std::numeric_limits<int>::max()},
                "a set is too long to write");
        return Rf_mkCharLenCE(text.data(), static_cast<int>(text.size()),
                              CE_UTF8);
      },
      [strings](std::size_t row, SEXP text) {
        SET_STRING_ELT(strings, static_cast<R_xlen_t>(row), text);
      });
  return out;
}

}  // namespace afcp
