// Selects a new row's attributes, and takes its thresholds from their cells.
#include "core/cell_judge.h"

#include <algorithm>
#include <functional>
#include <limits>
#include <numeric>

namespace afcp {

CellJudge::CellJudge(const CellMethod& method, const Sample& sample,
                     const Tables<Span>& tables, Run& run)
    : method_(method),
      sample_(sample),
      verdicts_(tables.verdicts),
      run_(run),
      finder_(method, sample, tables, run),
      fixed_(sample.layout().n_attributes()),
      slots_(sample.layout().n_attributes()),
      row_verdicts_(slots_.size()) {
  require(method.rule() == nullptr ||
              verdicts_.size() == sample.n_slots() * kStateCount,
          "the verdicts do not fit the groups");
  std::iota(fixed_.begin(), fixed_.end(), std::size_t{0});
}

void CellJudge::select(const Profile& profile, ByState<Selection>& selected) {
  const SelectionRule* const rule = method_.rule();
  if (rule == nullptr) {
    selected.fill(fixed_);
    return;
  }
  for (std::size_t a = 0; a < slots_.size(); ++a) {
    slots_[a] = sample_.slot(profile.stratum, a, profile.codes[a]);
  }
  for (const State state : kStates) {
    for (std::size_t a = 0; a < slots_.size(); ++a) {
      row_verdicts_[a] = verdict(slots_[a], state);
    }
    selected[state].clear();
    rule->select(row_verdicts_, selected[state]);
  }
}

void CellJudge::plan(const Profile& profile, Plan& plan) {
  select(profile, plan.selected);
  plan.owners.clear();
  for (const State state : kStates) {
    if (state != kBelow && plan.selected[state] == plan.selected[state - 1]) {
      plan.cells[state] = plan.cells[state - 1];
      plan.thresholds[state] = plan.thresholds[state - 1];
    } else {
      judge_state(profile, state, plan);
    }
  }
}

// No other cell can beat an infinite threshold, or an empty cell's p-value.
void CellJudge::judge_state(const Profile& profile, State state, Plan& plan) {
  double& threshold = plan.thresholds[state];
  threshold = -kInfinity;
  plan.cells[state].clear();
  finder_.for_each_cell(plan.selected[state], profile, [&](const Cell& cell) {
    threshold = std::max(threshold, cell.threshold(method_.alpha()));
    if (!plan.wants_cells) {
      return threshold < kInfinity;
    }
    plan.cells[state].push_back(cell);
    if (finder_.owner()) {
      plan.owners.push_back(finder_.owner());
    }
    return cell.size() > 0;
  });
}

// One row seldom moves an attribute up the ranking, so they are usually few.
Selection CellJudge::deciding(const std::vector<Span<int>>& codes) const {
  const SelectionRule* const rule = method_.rule();
  if (rule == nullptr) {
    return fixed_;
  }
  std::vector<bool> decides(codes.size());
  for (std::size_t stratum = 0; stratum < sample_.layout().n_strata();
       ++stratum) {
    for (const State state : kStates) {
      std::vector<int> lowest(codes.size(), std::numeric_limits<int>::max());
      std::vector<int> highest(codes.size(), 0);
      for (std::size_t a = 0; a < codes.size(); ++a) {
        const Slots all = sample_.slots(stratum, a);
        const bool by_code = codes[a].size() < all.size();
        for (std::size_t i = 0; i < std::min(codes[a].size(), all.size());
             ++i) {
          const int found = verdict(
              by_code ? sample_.slot(stratum, a, codes[a][i]) : all.first + i,
              state);
          lowest[a] = std::min(lowest[a], found);
          highest[a] = std::max(highest[a], found);
        }
      }
      const std::vector<bool> matters = rule->can_matter(lowest, highest);
      std::transform(decides.begin(), decides.end(), matters.begin(),
                     decides.begin(), std::logical_or<>());
    }
  }
  Selection deciding;
  std::copy_if(fixed_.begin(), fixed_.end(), std::back_inserter(deciding),
               [&](std::size_t a) { return decides[a]; });
  return deciding;
}

}  // namespace afcp
