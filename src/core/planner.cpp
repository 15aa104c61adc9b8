// Numbers a block's combinations of groups, and fills in their plans.
#include "core/planner.h"

#include <algorithm>

#include "core/hints.h"

namespace afcp {
namespace {

// A plan takes a few hundred bytes, so this keeps plans smaller than results.
constexpr std::size_t kRowsPerKnownPlan = 256;

// Appends a digit to each row's combination, and returns the largest digit.
template <typename Place>
AFCP_WIDE unsigned append_places(Span<Place> places, unsigned radix,
                                 unsigned* combinations) {
  const Place* const from = places.begin();
  const std::size_t count = places.size();
  unsigned largest = 0;
  AFCP_SIMD_MAX(largest)
  for (std::size_t i = 0; i < count; ++i) {
    const unsigned digit = static_cast<unsigned>(from[i]) - 1;
    combinations[i] = combinations[i] * radix + digit;
    largest = digit > largest ? digit : largest;
  }
  return largest;
}

}  // namespace

double p_value(const Plan& plan, StateSet judges, double score) {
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
                 std::size_t n_rows, std::size_t n_labels, bool wants_cells,
                 Run& run)
    : attributes_(attributes),
      judge_(fit.judge(n_rows, run)),
      by_label_(fit.layout().n_strata() > 1),
      reads_states_(fit.method().state_use() != StateUse::kNone),
      codes_(attributes.size()) {
  require(!by_label_ || fit.layout().n_strata() == n_labels,
          "the labels do not fit the tables");
  if (fit.method().reads_groups() || !attributes.empty()) {
    check_columns(attributes, fit.layout());
  }
  scratch_.wants_cells = wants_cells;
  if (by_label_ || std::any_of(attributes.begin(), attributes.end(),
                               [](const CodeColumn& column) {
                                 return column.reads_label();
                               })) {
    n_turns_ = n_labels;
  }
  if (n_rows < kRowsPerKnownPlan) {
    return;
  }
  std::vector<Span<int>> codes;
  codes.reserve(attributes.size());
  for (const CodeColumn& column : attributes) {
    codes.push_back(column.codes);
  }
  deciding_ = judge_->deciding(codes);
  n_combinations_ = 1;
  for (const std::size_t attribute : deciding_) {
    n_combinations_ *= attributes[attribute].n_places;
    if (n_combinations_ > n_rows / kRowsPerKnownPlan) {
      n_combinations_ = 0;
    }
  }
  known_.resize(n_combinations_ * n_turns_);
}

void Planner::read(const Block& block) {
  first_row_ = block.first;
  if (n_combinations_ <= 1) {
    return;
  }
  combinations_.fill(0);
  for (const std::size_t attribute : deciding_) {
    const CodeColumn& column = attributes_[attribute];
    const auto radix = static_cast<unsigned>(column.n_places);
    const unsigned largest =
        column.wide.empty()
            ? append_places(column.narrow.slice(block.first, block.count),
                            radix, combinations_.data())
            : append_places(column.wide.slice(block.first, block.count), radix,
                            combinations_.data());
    require(largest < radix, "a value has no code");
  }
}

void Planner::find_largest(std::size_t turn, const StateSet* present,
                           std::size_t count, double* thresholds) {
  if (n_combinations_ == 1 && !reads_states_) {
    std::fill_n(thresholds, count, plan(0, turn).thresholds[kBelow]);
    return;
  }
  const std::unique_ptr<Plan>* const known =
      known_.empty() ? nullptr : &known_[turn * n_combinations_];
  for (std::size_t i = 0; i < count; ++i) {
    const Plan* const found =
        known == nullptr ? nullptr : known[combinations_[i]].get();
    thresholds[i] =
        (found != nullptr ? *found : plan(i, turn)).largest[present[i]];
  }
}

void Planner::make_plan(std::size_t i, std::size_t turn, Plan& plan) {
  for (std::size_t attribute = 0; attribute < codes_.size(); ++attribute) {
    codes_[attribute] = attributes_[attribute].code(first_row_ + i, turn);
  }
  judge_->plan({stratum(turn), codes_.data()}, plan);

  plan.numbers.fill(-1);
  plan.largest[0] = -kInfinity;
  for (const State state : kStates) {
    for (StateSet lower = 0; lower < 1U << state; ++lower) {
      plan.largest[lower | 1U << state] =
          std::max(plan.largest[lower], plan.thresholds[state]);
    }
  }
}

}  // namespace afcp
