// Binds the counting of rows for an audit.
#include <Rcpp.h>

#include <cstdint>

#include "convert.h"
#include "core/count.h"

// Each row's `cell`, and the `first` row of each. The `keys` are raw, logical
// or integer vectors.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_number_cells(const Rcpp::List& keys, int n_rows) {
  Rcpp::IntegerVector cells(n_rows);
  afcp::CellNumbers numbers(cells.begin(), static_cast<std::size_t>(n_rows));
  for (SEXP key : keys) {
    const auto size = static_cast<std::size_t>(Rf_xlength(key));
    if (TYPEOF(key) == RAWSXP) {
      numbers.add(afcp::Span<std::uint8_t>(RAW_RO(key), size));
    } else if (TYPEOF(key) == LGLSXP) {
      numbers.add(afcp::Span<int>(LOGICAL_RO(key), size));
    } else {
      numbers.add(afcp::as_span<int>(key));
    }
  }
  const Rcpp::NumericVector first = afcp::wrap_rows(numbers.finish());
  return Rcpp::List::create(Rcpp::Named("cell") = cells,
                            Rcpp::Named("first") = first);
}

// The sum of the `values` in each group. NULL counts the rows.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_sum_by_group(SEXP values, SEXP groups, int n_groups) {
  const afcp::Span<int> codes = afcp::as_span<int>(groups);
  Rcpp::NumericVector sums(n_groups);
  const auto add = [&](auto value_of) {
    afcp::add_by_group(codes, value_of, sums.begin(),
                       static_cast<std::size_t>(n_groups));
  };
  if (Rf_isNull(values) == TRUE) {
    add([](std::size_t /*row*/) { return 1.0; });
  } else {
    const afcp::Span<double> numbers =
        afcp::as_span<double>(values).slice(0, codes.size());
    add([&numbers](std::size_t row) { return numbers[row]; });
  }
  return sums;
}

// Whether each row's set lacks its true label, which counts from 1.
// [[Rcpp::export(rng = false)]]
Rcpp::LogicalVector cpp_lacks_label(const Rcpp::LogicalMatrix& kept,
                                    const Rcpp::IntegerVector& labels) {
  const int n_rows = kept.nrow();
  const int n_labels = kept.ncol();
  afcp::require(labels.size() == n_rows, "the labels do not fit the sets");
  Rcpp::LogicalVector lacks(Rcpp::no_init(n_rows));
  const int* const is_kept = kept.begin();
  const int* const label = labels.begin();
  int* const out = lacks.begin();
  for (R_xlen_t row = 0; row < n_rows; ++row) {
    afcp::require(label[row] >= 1 && label[row] <= n_labels,
                  "a label is out of range");
    out[row] = is_kept[R_xlen_t{label[row] - 1} * n_rows + row] == 0 ? 1 : 0;
  }
  return lacks;
}
