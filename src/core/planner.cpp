#include "core/planner.h"

#include <algorithm>
#include <functional>
#include <limits>

namespace afcp {
namespace {

// A plan takes a few hundred bytes, so this keeps plans smaller than results.
constexpr std::size_t kRowsPerKnownPlan = 256;

// The attributes whose codes can change the plan of one of the new rows. One
// row seldom moves an attribute up the ranking, so they are usually few.
Selection deciding_attributes(const Fit& fit,
                              const std::vector<CodeColumn>& columns) {
  const SelectionRule* const rule = fit.method().rule.get();
  std::vector<bool> decides(columns.size(), rule == nullptr);
  for (std::size_t stratum = 0;
       rule != nullptr && stratum < fit.layout().n_strata(); ++stratum) {
    for (const State state : kStates) {
      std::vector<int> lowest(columns.size(), std::numeric_limits<int>::max());
      std::vector<int> highest(columns.size(), 0);
      for (std::size_t a = 0; a < columns.size(); ++a) {
        for (const int code : columns[a].codes) {
          const int verdict = fit.verdicts(fit.layout().slot(
              stratum, a, static_cast<std::size_t>(code)))[state];
          lowest[a] = std::min(lowest[a], verdict);
          highest[a] = std::max(highest[a], verdict);
        }
      }
      const std::vector<bool> matters = rule->can_matter(lowest, highest);
      std::transform(decides.begin(), decides.end(), matters.begin(),
                     decides.begin(), std::logical_or<>());
    }
  }
  Selection deciding;
  for (std::size_t a = 0; a < columns.size(); ++a) {
    if (decides[a]) {
      deciding.push_back(a);
    }
  }
  return deciding;
}

// The number of combinations of codes, or 0 if it exceeds `most`.
std::size_t count_combinations(const Layout& layout,
                               const Selection& attributes, std::size_t most) {
  std::size_t count = 1;
  for (const std::size_t attribute : attributes) {
    if (count > most / layout.n_codes(attribute)) {
      return 0;
    }
    count *= layout.n_codes(attribute);
  }
  return count;
}

void set_protection(Plan& plan, const ByState<Selection>& selected) {
  plan.for_all.clear();
  plan.for_any.clear();
  for (const State state : kStates) {
    for (const std::size_t attribute : selected[state]) {
      plan.for_all.insert(1U << state, attribute);
      plan.for_any.insert(1U << state, attribute);
    }
  }
  // A set of several states is its lowest state joined to the rest.
  for (StateSet present = 1; present <= kAllStates; ++present) {
    const StateSet rest = present & (present - 1);
    for (std::size_t word = 0; rest != 0 && word < plan.for_all.width();
         ++word) {
      plan.for_all.row(present)[word] =
          plan.for_all.row(rest)[word] & plan.for_all.row(present - rest)[word];
      plan.for_any.row(present)[word] =
          plan.for_any.row(rest)[word] | plan.for_any.row(present - rest)[word];
    }
  }
}

void set_cutoffs(Plan& plan, Cells cells) {
  for (StateSet present = 1; present <= kAllStates; ++present) {
    double shared = -kInfinity;
    for (const State state : kStates) {
      if (has_state(present, state)) {
        shared = std::max(shared, plan.thresholds[state]);
      }
    }
    plan.cutoffs[present] = cells == Cells::kSubsets
                                ? ByState<double>{shared, shared, shared}
                                : plan.thresholds;
  }
}

}  // namespace

double p_value(const Plan& plan, Cells cells, StateSet present, State own,
               double score) {
  const StateSet judges = cells == Cells::kSubsets ? present : 1U << own;
  double largest = 0;
  for (const State state : kStates) {
    if (has_state(judges, state)) {
      for (const Cell& cell : plan.cells[state]) {
        largest = std::max(largest, cell.p_value(score));
      }
    }
  }
  return largest;
}

Planner::Planner(const Fit& fit, const std::vector<CodeColumn>& attributes,
                 std::size_t n_rows, Run& run)
    : fit_(fit),
      attributes_(attributes),
      selector_(fit, run),
      codes_(attributes.size()) {
  if (!attributes.empty()) {
    check_columns(attributes, fit.layout());
  }
  scratch_.for_all = scratch_.for_any =
      BitRows(kAllStates + 1, attributes.size());
  if (n_rows >= kRowsPerKnownPlan) {
    deciding_ = deciding_attributes(fit, attributes);
    n_combinations_ =
        count_combinations(fit.layout(), deciding_, n_rows / kRowsPerKnownPlan);
    known_.resize(n_combinations_ * fit.layout().n_strata());
  }
}

void Planner::read(const Block& block) {
  first_row_ = block.first;
  if (known_.empty()) {
    return;
  }
  combinations_.assign(block.count, 0);
  std::size_t* const combinations = combinations_.data();
  for (const std::size_t attribute : deciding_) {
    const std::size_t radix = fit_.layout().n_codes(attribute);
    attributes_[attribute].for_each(block, [=](std::size_t i, int code) {
      combinations[i] =
          combinations[i] * radix + static_cast<std::size_t>(code);
    });
  }
}

void Planner::make_plan(std::size_t i, std::size_t stratum, Plan& plan) {
  for (std::size_t attribute = 0; attribute < codes_.size(); ++attribute) {
    codes_[attribute] = attributes_[attribute].code(first_row_ + i);
  }
  const Profile profile{stratum, codes_.data()};
  const ByState<Selection>& selected = selector_.select(profile);
  set_protection(plan, selected);

  for (const State state : kStates) {
    if (state != kBelow && selected[state] == selected[state - 1]) {
      plan.cells[state] = plan.cells[state - 1];
      plan.thresholds[state] = plan.thresholds[state - 1];
      continue;
    }
    plan.cells[state].clear();
    selector_.append_cells(selected[state], profile, plan.cells[state]);
    plan.thresholds[state] = -kInfinity;
    for (const Cell& cell : plan.cells[state]) {
      plan.thresholds[state] = std::max(plan.thresholds[state],
                                        cell.threshold(fit_.method().alpha()));
    }
  }
  set_cutoffs(plan, fit_.method().cells);
}

}  // namespace afcp
