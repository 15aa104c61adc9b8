#include <Rcpp.h>

#include <algorithm>

#include "convert.h"
#include "core/keys.h"

namespace {

template <typename Items>
Rcpp::IntegerVector from_one(const Items& items) {
  Rcpp::IntegerVector out(items.begin(), items.end());
  for (int& item : out) {
    ++item;
  }
  return out;
}

}  // namespace

// Places and codes count from 1. `key` has a column for each group, padded with
// zeros.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_report_groups(SEXP settings, SEXP tables) {
  using Report = afcp::GroupReport;
  const afcp::Fit fit = afcp::as_fit(settings, tables);
  afcp::Run run = afcp::make_run(1);
  const auto judge = fit.judge(0, run);
  std::vector<Report> reports;
  for (std::size_t stratum = 0; stratum < fit.layout().n_strata(); ++stratum) {
    judge->report(stratum, reports);
  }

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
  add("family", [](const Report& r) { return r.family + 1; });
  add("n", [](const Report& r) { return r.count.size; });
  add("missed", [](const Report& r) { return r.count.missed; });
  add("missed_after", [](const Report& r) { return r.missed_after; });
  afcp::GroupTest test = afcp::as_test(settings);
  const auto p_value = [&](const Report& r, std::int64_t missed) {
    test.alpha = r.alpha;
    return std::min(1.0, afcp::adjusted_binomial_tail(
                             test, {r.count.size, missed}, r.n_groups));
  };
  add("p_value", [&](const Report& r) { return p_value(r, r.count.missed); });
  add("p_value_after",
      [&](const Report& r) { return p_value(r, r.missed_after); });
  add("alpha", [](const Report& r) { return r.alpha; });
  add("threshold", [](const Report& r) { return r.threshold; });
  add("selected_if_kept", [](const Report& r) { return r.selected_if_kept; });
  add("selected_if_dropped",
      [](const Report& r) { return r.selected_if_dropped; });
  add("budget", [](const Report& r) { return r.budget; });
  add("guaranteed", [](const Report& r) { return r.guaranteed; });

  std::size_t width = 1;
  for (const Report& report : reports) {
    width = std::max(width, report.key.size());
  }
  Rcpp::IntegerMatrix keys(static_cast<int>(width),
                           static_cast<int>(reports.size()));
  int* next = keys.begin();
  for (const Report& report : reports) {
    std::transform(report.key.begin(), report.key.end(), next,
                   [](int code) { return code + 1; });
    next += width;
  }
  out.push_back(keys, "key");
  return out;
}

// NULL if a look-up would have more than `most` keys.
// [[Rcpp::export(rng = false)]]
Rcpp::RObject cpp_lookups(SEXP settings, SEXP tables, int most) {
  const afcp::Fit fit = afcp::as_fit(settings, tables);
  afcp::Run run = afcp::make_run(1);
  const auto judge = fit.judge(0, run);
  Rcpp::List by_stratum(static_cast<R_xlen_t>(fit.layout().n_strata()));
  for (R_xlen_t stratum = 0; stratum < by_stratum.size(); ++stratum) {
    std::vector<afcp::Lookup> lookups;
    if (!judge->list(static_cast<std::size_t>(stratum),
                     static_cast<std::size_t>(most), lookups)) {
      return R_NilValue;
    }
    Rcpp::List wrapped;
    for (const afcp::Lookup& lookup : lookups) {
      std::vector<double> thresholds;
      for (const afcp::ByState<double>& by_state : lookup.thresholds) {
        thresholds.insert(thresholds.end(), by_state.begin(), by_state.end());
      }
      wrapped.push_back(Rcpp::List::create(
          Rcpp::Named("attributes") = from_one(lookup.attributes),
          Rcpp::Named("keys") = from_one(lookup.keys),
          Rcpp::Named("thresholds") = thresholds,
          Rcpp::Named("otherwise") = Rcpp::NumericVector(
              lookup.otherwise.begin(), lookup.otherwise.end())));
    }
    by_stratum[stratum] = wrapped;
  }
  const bool is_shared = fit.method().state_use() == afcp::StateUse::kShared;
  return Rcpp::List::create(Rcpp::Named("by_stratum") = by_stratum,
                            Rcpp::Named("shared") = is_shared);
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
std::vector<int> cpp_cell_sizes(SEXP settings, SEXP tables, int stratum,
                                const std::vector<int>& attributes) {
  const afcp::Fit fit = afcp::as_fit(settings, tables);
  afcp::Selection selection;
  for (const int attribute : attributes) {
    selection.push_back(static_cast<std::size_t>(attribute) - 1);
    afcp::require(selection.back() < fit.layout().n_attributes(),
                  "an attribute is out of range");
  }
  const std::size_t place = static_cast<std::size_t>(stratum) - 1;
  afcp::require(place < fit.layout().n_strata(), "a stratum is out of range");
  return afcp::tally_keys(fit.sample(), place, selection).sizes;
}
