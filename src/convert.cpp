// Reads R objects as the core's types, and wraps the core's results for R.
#include "convert.h"

#include <algorithm>
#include <cstring>
#include <limits>

#include "core/bit_row_writer.h"

namespace afcp {
namespace {

void check_interrupt() { Rcpp::checkUserInterrupt(); }

std::size_t length_of(SEXP x) { return static_cast<std::size_t>(XLENGTH(x)); }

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

std::size_t count(SEXP list, const char* name) {
  const int value = scalar<int>(list, name);
  require(value >= 0, "a count is negative");
  return static_cast<std::size_t>(value);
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
    if (Rf_isNull(attribute) == TRUE) {
      column.is_absent = true;
      continue;
    }
    SEXP places = field(attribute, "places");
    if (TYPEOF(places) == RAWSXP) {
      column.narrow = {RAW_RO(places), length_of(places)};
    } else {
      view(places, column.wide);
    }
    SEXP codes = field(attribute, "codes");
    view(codes, column.codes);
    column.n_places = std::min(static_cast<std::size_t>(Rf_nrows(codes)),
                               column.codes.size());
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

Rcpp::CharacterVector wrap_selections(const std::vector<int>& numbers,
                                      const Protection& protection,
                                      SEXP wording) {
  SEXP items = field(wording, "items");
  require(TYPEOF(items) == STRSXP, "the names are not text");
  const auto separator = scalar<std::string>(wording, "separator");
  const Rcpp::CharacterVector texts(
      static_cast<R_xlen_t>(protection.numbers().size()));
  for (const auto& [selected, number] : protection.numbers()) {
    std::string text =
        selected.empty() ? scalar<std::string>(wording, "empty") : "";
    for (const std::size_t item : selected) {
      require(item < length_of(items), "a name is missing");
      text += item == selected[0] ? "" : separator;
      text += CHAR(STRING_ELT(items, static_cast<R_xlen_t>(item)));
    }
    SET_STRING_ELT(texts, number, Rf_mkCharCE(text.c_str(), CE_UTF8));
  }
  const SEXP* const spelt = STRING_PTR_RO(texts);
  Rcpp::CharacterVector out(static_cast<R_xlen_t>(numbers.size()));
  SEXP strings = out;
  for (std::size_t row = 0; row < numbers.size(); ++row) {
    SET_STRING_ELT(strings, static_cast<R_xlen_t>(row), spelt[numbers[row]]);
  }
  return out;
}

}  // namespace afcp
