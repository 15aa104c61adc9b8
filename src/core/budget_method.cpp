// Walks each stratum with its groups' budgets, and stores what the walk finds.
#include "core/budget_method.h"

#include <algorithm>
#include <limits>

#include "core/budget_judge.h"
#include "core/budget_thresholds.h"
#include "core/marginal_method.h"

namespace afcp {

void BudgetMethod::check_families(const Layout& layout) const {
  require(budgets_.n_promised <= layout.n_attributes() &&
              layout.n_attributes() <= budgets_.families.size() &&
              budgets_.group_alphas.size() == budgets_.n_promised,
          "the families do not fit the attributes");
  for (const std::size_t family : budgets_.blind) {
    require(budgets_.is_promised(family), "a blind attribute is not promised");
  }
  for (std::size_t family = 0; family < budgets_.families.size(); ++family) {
    const Selection& attributes = budgets_.families[family];
    require(!attributes.empty() &&
                std::is_sorted(attributes.begin(), attributes.end()) &&
                attributes.back() < layout.n_attributes() &&
                (family >= layout.n_attributes() ||
                 attributes == Selection{family}),
            "a family is out of range");
  }
}

// The report is stored too: with thousands of families, walking again would
// make printing slow.
void BudgetMethod::calibrate(const Sample& sample, Tables<Sink>& tables,
                             Run& run) const {
  check_families(sample.layout());
  Walker walker(budgets_, sample, run);
  std::vector<Group> everyone;
  Records<Owned> kept;
  PackedReports<Owned> reports{{}, {0}};
  for (std::size_t stratum = 0; stratum < sample.layout().n_strata();
       ++stratum) {
    const StratumThresholds thresholds(walker, stratum, tight_);
    everyone.push_back(thresholds.marginal());
    thresholds.store(kept);
    pack_report(thresholds.report(), reports.values);
    require(
        reports.values.size() < std::size_t{std::numeric_limits<int>::max()},
        "there are too many labels and groups");
    reports.starts.push_back(static_cast<int>(reports.values.size()));
  }
  store_marginals(walker, everyone, tables.marginals);
  tables.reports.values.assign(reports.values);
  tables.reports.starts.assign(reports.starts);
  tables.records.everyone.assign(kept.everyone);
  tables.records.unlisted.assign(kept.unlisted);
  tables.records.counts.assign(kept.counts);
  tables.records.keys.assign(kept.keys);
  tables.records.scores.assign(kept.scores);
}

std::unique_ptr<Judge> BudgetMethod::judge(const Sample& sample,
                                           const Tables<Span>& tables,
                                           std::size_t n_rows, Run& run) const {
  check_families(sample.layout());
  return std::make_unique<BudgetJudge>(*this, sample, tables, n_rows, run);
}

}  // namespace afcp
