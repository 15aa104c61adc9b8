// The audit that a BudgetJudge gives: every promised group, and each watched
// one that raises a threshold.
#include <algorithm>

#include "core/audit.h"
#include "core/budget_judge.h"
#include "core/budget_walk.h"

namespace afcp {

double BudgetJudge::inherited(const Stratum& stratum, std::size_t family,
                              const int* key, bool without_own) const {
  const Selection& attributes = attributes_of(family);
  std::vector<int> codes(sample_.layout().n_attributes());
  for (const std::size_t attribute : attributes) {
    require(
        static_cast<std::size_t>(*key) < sample_.layout().n_codes(attribute),
        "a code is out of range");
    codes[attribute] = *key++;
  }
  double largest = stratum.everyone;
  for (const Table& table : stratum.tables) {
    const Selection& part = attributes_of(table.family);
    if (!(without_own && table.family == family) &&
        std::includes(attributes.begin(), attributes.end(), part.begin(),
                      part.end())) {
      largest = std::max(largest, table.threshold(codes.data()));
    }
  }
  return largest;
}

std::vector<int> BudgetJudge::reported_keys(std::size_t stratum,
                                            std::size_t family) const {
  const Stratum& own = strata_[stratum];
  const bool is_promised = method_.budgets().is_promised(family);
  const auto table =
      std::find_if(own.tables.begin(), own.tables.end(),
                   [&](const Table& found) { return found.family == family; });
  if (!is_promised && table == own.tables.end()) {
    return {};
  }
  std::vector<int> keys =
      is_promised || table->unlisted > own.marginal
          ? tally_keys(sample_, stratum, attributes_of(family)).keys
          : std::vector<int>(table->keys.begin(), table->keys.end());
  if (is_promised) {
    return keys;
  }
  std::vector<int> raising;
  const std::size_t width = attributes_of(family).size();
  for (std::size_t first = 0; first < keys.size(); first += width) {
    const int* const key = &keys[first];
    if (inherited(own, family, key, false) >
        std::max(own.marginal, inherited(own, family, key, true))) {
      raising.insert(raising.end(), key, key + width);
    }
  }
  return raising;
}

// The walk treats all rows alike, so one that is left out and judged as new is
// kept whenever the walk of them all keeps it, or a floor does. Its threshold
// can keep a few more, and finding those would take a walk for each row.
std::vector<bool> BudgetJudge::missed_in_turn(std::size_t stratum) const {
  const Budgets& budgets = method_.budgets();
  std::vector<bool> missed =
      walk_budgets(budgets, sample_, stratum, run_).missed;
  const Cell rows = sample_.stratum(stratum);
  RowReader read(sample_, stratum);
  for (std::size_t row = rows.count_missed(budgets.alpha); row < rows.size();
       ++row) {
    if (!missed[row]) {
      continue;
    }
    const Profile profile = read(row);
    bool has_floor = !method_.tight();
    for (std::size_t a = 0; a < budgets.n_promised; ++a) {
      const std::size_t slot = sample_.slot(stratum, a, profile.codes[a]);
      has_floor = has_floor || sample_.group(a, slot).size() < budgets.min_size;
    }
    missed[row] = !has_floor;
  }
  return missed;
}

void BudgetJudge::report(std::size_t stratum,
                         std::vector<GroupReport>& reports) {
  const Budgets& budgets = method_.budgets();
  const Cell rows = sample_.stratum(stratum);
  const std::size_t n_missed = rows.count_missed(budgets.alpha);
  const std::vector<bool> missed_after = missed_in_turn(stratum);
  reports.push_back(report_everyone(sample_, stratum, budgets.alpha));
  reports.back().missed_after =
      std::count(missed_after.begin(), missed_after.end(), true);

  for (std::size_t family = 0; family < budgets.families.size(); ++family) {
    const std::vector<int> keys = reported_keys(stratum, family);
    if (keys.empty()) {
      continue;
    }
    const Selection& attributes = attributes_of(family);
    std::vector<GroupReport> groups(keys.size() / attributes.size());
    const KeyIndex index(keys, attributes, sample_.layout(), rows.size());
    RowReader read(sample_, stratum, attributes);
    for (std::size_t row = 0; row < rows.size(); ++row) {
      const std::size_t place = index.find(read(row).codes);
      if (place != kNoKey) {
        groups[place].count =
            groups[place].count + GroupCount{1, row < n_missed ? 1 : 0};
        groups[place].missed_after += missed_after[row] ? 1 : 0;
      }
    }
    const std::size_t n_groups =
        tally_keys(sample_, stratum, attributes).sizes.size();
    const int* key = keys.data();
    for (GroupReport& group : groups) {
      const auto size = static_cast<std::size_t>(group.count.size);
      const Budget budget = budgets.for_group(family, key);
      group.stratum = stratum;
      group.family = family;
      group.key.assign(key, key + attributes.size());
      group.n_groups = n_groups;
      group.alpha = budget.alpha;
      group.threshold = inherited(strata_[stratum], family, key, false);
      group.selected_if_kept = group.selected_if_dropped = group.count.size;
      group.budget = budget.of(size);
      group.guaranteed =
          std::max(0.0, 1 - static_cast<double>(budget.of(size + 1)) /
                                static_cast<double>(size + 1));
      reports.push_back(group);
      key += attributes.size();
    }
    run_.poll();
  }
}

}  // namespace afcp
