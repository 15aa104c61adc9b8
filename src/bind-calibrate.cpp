#include <Rcpp.h>

#include <type_traits>

#include "convert.h"
#include "core/calibrate.h"
#include "core/report.h"

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_calibrate(SEXP settings, SEXP scores, SEXP strata,
                         SEXP attributes) {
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
  afcp::calibrate(afcp::as_method(settings), afcp::as_layout(settings),
                  afcp::as_span<double>(scores), afcp::as_span<int>(strata),
                  afcp::as_code_columns(attributes), tables, run);
  return out;
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_report_groups(SEXP settings, SEXP tables) {
  using Report = afcp::GroupReport;
  afcp::Run run = afcp::make_run(1);
  const std::vector<Report> reports =
      afcp::report_groups(afcp::as_fit(settings, tables), run);

  Rcpp::List out;
  const auto add = [&](const char* name, auto read) {
    Rcpp::NumericVector column(static_cast<R_xlen_t>(reports.size()));
    std::transform(reports.begin(), reports.end(), column.begin(),
                   [&](const Report& report) {
                     return static_cast<double>(read(report));
                   });
    out.push_back(column, name);
  };
  add("stratum", [](const Report& r) { return r.stratum + 1; });
  add("attribute", [](const Report& r) { return r.attribute + 1; });
  add("code", [](const Report& r) { return r.code + 1; });
  add("n", [](const Report& r) { return r.count.size; });
  add("missed", [](const Report& r) { return r.count.missed; });
  add("p_value", [](const Report& r) { return r.p_value; });
  add("threshold", [](const Report& r) { return r.threshold; });
  add("marginal_threshold",
      [](const Report& r) { return r.marginal_threshold; });
  add("selected_if_kept", [](const Report& r) { return r.selected_if_kept; });
  add("selected_if_dropped",
      [](const Report& r) { return r.selected_if_dropped; });
  return out;
}

// [[Rcpp::export(rng = false)]]
double cpp_rows_needed(double alpha) {
  afcp::require(alpha > 0 && alpha < 1, "alpha is out of range");
  return afcp::rows_needed(alpha);
}

// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_marginal_thresholds(SEXP settings, SEXP tables) {
  const afcp::Fit fit = afcp::as_fit(settings, tables);
  std::vector<double> thresholds(fit.layout().n_strata());
  for (std::size_t stratum = 0; stratum < thresholds.size(); ++stratum) {
    thresholds[stratum] = fit.marginal_threshold(stratum);
  }
  return thresholds;
}

// [[Rcpp::export(rng = false)]]
std::vector<int> cpp_marginal_misses(SEXP settings, SEXP tables) {
  const afcp::Fit fit = afcp::as_fit(settings, tables);
  std::vector<int> misses(fit.layout().n_strata());
  for (std::size_t stratum = 0; stratum < misses.size(); ++stratum) {
    misses[stratum] = static_cast<int>(
        fit.sample().stratum(stratum).count_missed(fit.method().alpha()));
  }
  return misses;
}
