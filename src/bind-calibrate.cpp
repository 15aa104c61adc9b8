// Calibrates for R: from scores and codes to a fit's tables.
#include <Rcpp.h>

#include <type_traits>

#include "convert.h"
#include "core/calibrate.h"

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_calibrate(SEXP settings, SEXP rows, SEXP attributes) {
  Rcpp::List out;
  afcp::Tables<afcp::Sink> tables;
  afcp::for_each_table(tables, [&out](const char* name, auto& table) {
    using Value = typename std::decay_t<decltype(table)>::Value;
    using Vector = Rcpp::Vector<Rcpp::traits::r_sexptype_traits<Value>::rtype>;
    out.push_back(Vector(), name);
    table = afcp::Sink<Value>([&out, name](std::size_t size) {
      Vector values(Rcpp::no_init(static_cast<R_xlen_t>(size)));
      out[name] = values;
      return values.begin();
    });
  });
  afcp::Run run = afcp::make_run(1);
  const afcp::CalibrationRows given{
      afcp::as_span<double>(afcp::field(rows, "scores")),
      afcp::optional_span<int>(rows, "strata"),
      afcp::optional_span<double>(rows, "weights"),
      afcp::optional_span<int>(rows, "clusters"),
      afcp::optional_span<int>(rows, "labels"),
      afcp::as_code_columns(attributes)};
  afcp::calibrate(*afcp::as_method(settings), afcp::as_layout(settings), given,
                  tables, run);
  return out;
}

// [[Rcpp::export(rng = false)]]
double cpp_rows_needed(double alpha) {
  afcp::require(alpha > 0 && alpha < 1, "alpha is out of range");
  return afcp::rows_needed(alpha);
}
