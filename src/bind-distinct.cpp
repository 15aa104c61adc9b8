// Numbers a column's distinct values, or its bands, for R.

#include <Rcpp.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <vector>

#include "convert.h"
#include "core/distinct.h"

namespace {

// A value's bytes are its key. R keeps one copy of each string, so a pointer
// serves for text; equal text in two encodings is merged later, in R.
template <typename T>
Rcpp::List index_values(const T* values, R_xlen_t n_rows) {
  const auto key_of = [values](std::size_t row) {
    std::uint64_t key = 0;
    std::memcpy(&key, &values[row], sizeof(T));  // NOLINT: T can be a pointer.
    return key;
  };
  const auto n = static_cast<std::size_t>(n_rows);
  afcp::Distinct distinct;
  Rcpp::RObject places = Rcpp::RawVector(Rcpp::no_init(n_rows));
  if (!distinct.number(n, key_of, RAW(places))) {
    places = Rcpp::IntegerVector(Rcpp::no_init(n_rows));
    afcp::require(distinct.number(n, key_of, INTEGER(places)),
                  "there are too many distinct values");
  }
  return Rcpp::List::create(
      Rcpp::Named("places") = places,
      Rcpp::Named("first") = afcp::wrap_rows(distinct.first_rows()));
}

}  // namespace

// Gives the `first` row of each distinct value, and each row's place among
// them, so that R converts to text a few values and not every row.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_index_values(SEXP x) {
  switch (TYPEOF(x)) {
    case LGLSXP:
      return index_values(LOGICAL_RO(x), XLENGTH(x));
    case INTSXP:
      return index_values(INTEGER_RO(x), XLENGTH(x));
    case REALSXP:
      return index_values(REAL_RO(x), XLENGTH(x));
    default:
      afcp::require(TYPEOF(x) == STRSXP, "a column has the wrong type");
      return index_values(STRING_PTR_RO(x), XLENGTH(x));
  }
}

// [[Rcpp::export(rng = false)]]
bool cpp_all_within(SEXP x, int most) {
  const afcp::Span<int> values = afcp::as_span<int>(x);
  return afcp::all_within(values.begin(), values.size(),
                          static_cast<unsigned>(most));
}

// The codes that cut() gives numbers, for increasing `breaks`.
// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector cpp_cut_codes(SEXP x, SEXP breaks, bool right,
                                  bool include_lowest) {
  const afcp::Span<double> given = afcp::as_span<double>(breaks);
  afcp::require(given.size() >= 2, "there are too few breaks");
  // A band that leaves out a break starts at the next number. No number follows
  // infinity, and NaN compares with none.
  std::vector<double> starts(given.begin(), given.end());
  for (std::size_t i = 0; i < starts.size(); ++i) {
    const bool is_end = i == (right ? 0 : starts.size() - 1);
    if (right != (include_lowest && is_end)) {
      starts[i] =
          starts[i] == R_PosInf ? R_NaN : std::nextafter(starts[i], R_PosInf);
    }
  }
  const auto n_rows = static_cast<std::size_t>(XLENGTH(x));
  Rcpp::IntegerVector codes(Rcpp::no_init(XLENGTH(x)));
  const int missing = NA_INTEGER;
  std::array<double, afcp::kMostBlockRows> converted{};
  for (std::size_t first = 0; first < n_rows; first += converted.size()) {
    const std::size_t count = std::min(converted.size(), n_rows - first);
    afcp::Span<double> values(converted.data(), count);
    if (TYPEOF(x) == INTSXP) {
      const afcp::Span<int> whole = afcp::as_span<int>(x).slice(first, count);
      std::transform(whole.begin(), whole.end(), converted.begin(),
                     [missing](int value) {
                       return value == missing ? std::nan("") : value;
                     });
    } else {
      values = afcp::as_span<double>(x).slice(first, count);
    }
    afcp::find_bands(values, {starts.data(), starts.size()}, missing,
                     codes.begin() + first);
  }
  return codes;
}

// As cpp_index_values(), for the rows of several `columns` of codes, with each
// distinct row's place among the `known` ones, a column-major matrix, or NA.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_index_combinations(const Rcpp::List& columns, SEXP known) {
  afcp::require(columns.size() > 0, "there are no columns");
  const afcp::Span<int> known_codes = afcp::as_span<int>(known);
  const std::size_t n_known =
      known_codes.size() / static_cast<std::size_t>(columns.size());
  const std::size_t n_rows = afcp::as_span<int>(columns[0]).size();

  // Each column in turn splits the numbers so far. The known rows go first, so
  // their numbers are their places.
  std::vector<int> numbers(n_known + n_rows);
  for (R_xlen_t i = 0; i < columns.size(); ++i) {
    const afcp::Span<int> old =
        known_codes.slice(static_cast<std::size_t>(i) * n_known, n_known);
    const afcp::Span<int> column =
        afcp::as_span<int>(columns[i]).slice(0, n_rows);
    const auto key_of = [&](std::size_t row) {
      const int code = row < n_known ? old[row] : column[row - n_known];
      return static_cast<std::uint64_t>(numbers[row]) << 32U |
             static_cast<std::uint32_t>(code);
    };
    afcp::require(
        afcp::Distinct().number(numbers.size(), key_of, numbers.data()),
        "there are too many distinct values");
  }
  Rcpp::List out =
      index_values(numbers.data() + n_known, static_cast<R_xlen_t>(n_rows));
  const afcp::Span<double> first = afcp::as_span<double>(out["first"]);
  Rcpp::IntegerVector codes(static_cast<R_xlen_t>(first.size()));
  std::transform(first.begin(), first.end(), codes.begin(), [&](double row) {
    const int number = numbers[n_known + static_cast<std::size_t>(row) - 1];
    return static_cast<std::size_t>(number) <= n_known ? number : NA_INTEGER;
  });
  out.push_back(codes, "codes");
  return out;
}
