#include "core/budget_method.h"

#include <algorithm>

#include "core/budget_judge.h"
#include "core/budget_walk.h"

namespace afcp {

void BudgetMethod::check_families(const Layout& layout) const {
  require(budgets_.n_promised <= layout.n_attributes() &&
              layout.n_attributes() <= budgets_.families.size() &&
              budgets_.group_alphas.size() == budgets_.n_promised,
          "the families do not fit the attributes");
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

// Stores each group's record with its floors applied, and only where that
// differs from what the family's other groups get.
void BudgetMethod::calibrate(const Sample& sample, Tables<Sink>& tables,
                             Run& run) const {
  check_families(sample.layout());
  Records<Owned> kept;
  for (std::size_t stratum = 0; stratum < sample.layout().n_strata();
       ++stratum) {
    const Walk walk = walk_budgets(budgets_, sample, stratum, run);
    const double marginal = sample.stratum(stratum).threshold(alpha());
    const double everyone = tight_ ? walk.everyone : marginal;
    kept.everyone.push_back(everyone);

    for (std::size_t family = 0; family < walk.families.size(); ++family) {
      const FamilyRecords& groups = walk.families[family];
      const auto with_floor = [&](double record, int size) {
        const bool is_small =
            budgets_.is_promised(family) &&
            static_cast<std::size_t>(size) + 1 < budgets_.min_size;
        return std::max(record, is_small ? marginal : everyone);
      };
      kept.unlisted.push_back(with_floor(groups.unlisted, 0));
      kept.counts.push_back(0);
      const std::size_t width = budgets_.families[family].size();
      for (std::size_t place = 0; place < groups.sizes.size(); ++place) {
        const double score =
            with_floor(groups.records[place], groups.sizes[place]);
        if (score != kept.unlisted.back()) {
          const int* const key = &groups.keys[place * width];
          kept.keys.insert(kept.keys.end(), key, key + width);
          kept.scores.push_back(score);
          ++kept.counts.back();
        }
      }
    }
  }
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
  return std::make_unique<BudgetJudge>(*this, sample, tables.records, n_rows,
                                       run);
}

}  // namespace afcp
