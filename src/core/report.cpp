#include "core/report.h"

#include <algorithm>

#include "core/selector.h"

namespace afcp {
namespace {

// For each slot and state, how many calibration rows select the attribute.
std::vector<ByState<int>> count_selections(const Fit& fit, Run& run) {
  const Layout& layout = fit.layout();
  std::vector<ByState<int>> counts(layout.n_slots());
  std::vector<int> codes(layout.n_attributes());
  Selector selector(fit, run);
  for (std::size_t stratum = 0; stratum < layout.n_strata(); ++stratum) {
    const Profile profile{stratum, codes.data()};
    for (std::size_t row = 0; row < fit.sample().stratum(stratum).size();
         ++row) {
      for (std::size_t attribute = 0; attribute < codes.size(); ++attribute) {
        codes[attribute] = fit.sample().codes(stratum, attribute)[row];
        require(static_cast<std::size_t>(codes[attribute]) <
                    layout.n_codes(attribute),
                "a code is out of range");
      }
      const ByState<Selection>& selected = selector.select(profile);
      for (const State state : kStates) {
        for (const std::size_t attribute : selected[state]) {
          ++counts[profile.slot(layout, attribute)][state];
        }
      }
      run.poll();
    }
  }
  return counts;
}

}  // namespace

std::vector<GroupReport> report_groups(const Fit& fit, Run& run) {
  const Sample& sample = fit.sample();
  const GroupTest& test = fit.method().test;
  const std::vector<ByState<int>> selections = count_selections(fit, run);

  std::vector<GroupReport> reports;
  for (std::size_t stratum = 0; stratum < fit.layout().n_strata(); ++stratum) {
    const double q = fit.marginal_threshold(stratum);
    const State dropped = q == kInfinity ? kBelow : kAbove;
    const std::vector<AttributeAudit> audit =
        audit_stratum(sample, stratum,
                      miss_limit(test.alpha, sample.stratum(stratum).size()));
    for (std::size_t attribute = 0; attribute < audit.size(); ++attribute) {
      const std::size_t n_groups = count_present(audit[attribute]);
      for (std::size_t code = 0; code < audit[attribute].size(); ++code) {
        const GroupCount& count = audit[attribute][code];
        if (count.size == 0) {
          continue;
        }
        const ByState<int>& selected =
            selections[fit.layout().slot(stratum, attribute, code)];
        reports.push_back(
            {stratum, attribute, code, count,
             std::min(1.0, adjusted_binomial_tail(test, count, n_groups)),
             sample.group(stratum, attribute, code).threshold(test.alpha), q,
             selected[kBelow], selected[dropped]});
      }
    }
  }
  return reports;
}

}  // namespace afcp
