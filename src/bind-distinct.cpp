#include <Rcpp.h>

#include <cstdint>
#include <cstring>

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
