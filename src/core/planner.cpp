#include "core/planner.h"

namespace afcp {
namespace {

// A plan takes a few hundred bytes, so this keeps plans smaller than results.
constexpr std::size_t kRowsPerKnownPlan = 256;

// The number of combinations of codes, or 0 if it exceeds `most`.
std::size_t count_combinations(const Layout& layout, std::size_t most) {
  std::size_t count = 1;
  for (std::size_t attribute = 0; attribute < layout.n_attributes();
       ++attribute) {
    if (count > most / layout.n_codes(attribute)) {
      return 0;
    }
    count *= layout.n_codes(attribute);
  }
  return count;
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
      known_(count_combinations(fit.layout(), n_rows / kRowsPerKnownPlan) *
             fit.layout().n_strata()) {
  check_columns(attributes, fit.layout());
  scratch_.selected = BitRows(kStateCount, attributes.size());
}

void Planner::read(const Block& block) {
  const std::size_t width = attributes_.size();
  codes_.resize(block.count * width);
  combinations_.assign(block.count, 0);
  std::size_t* const combinations = combinations_.data();
  for (std::size_t attribute = 0; attribute < width; ++attribute) {
    int* const codes = codes_.data() + attribute;
    const std::size_t radix = fit_.layout().n_codes(attribute);
    // A combination may wrap round, but then it is never used.
    attributes_[attribute].for_each(block, [=](std::size_t i, int code) {
      codes[i * width] = code;
      combinations[i] =
          combinations[i] * radix + static_cast<std::size_t>(code);
    });
  }
}

void Planner::make_plan(std::size_t i, std::size_t stratum, Plan& plan) {
  const Profile profile{stratum, codes_.data() + i * attributes_.size()};
  const ByState<Selection>& selected = selector_.select(profile);
  std::fill(plan.selected.row(0), plan.selected.row(kStateCount), 0);

  for (const State state : kStates) {
    for (const std::size_t attribute : selected[state]) {
      plan.selected.insert(state, attribute);
    }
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
}

}  // namespace afcp
