#ifndef AFCP_CORE_PLANNER_H_
#define AFCP_CORE_PLANNER_H_

#include <array>
#include <cstddef>
#include <memory>
#include <vector>

#include "core/bit_rows.h"
#include "core/code_column.h"
#include "core/fit.h"
#include "core/run.h"
#include "core/selector.h"

namespace afcp {

// The states that a row's candidates are in, a bit a state.
using StateSet = unsigned;
constexpr StateSet kAllStates = (1U << kStateCount) - 1;

inline bool has_state(StateSet states, State state) {
  return (states >> state & 1U) != 0;
}

// How a row's candidates are judged in each state. It depends on the row's
// profile alone, and not on its scores.
struct Plan {
  ByState<double> thresholds{};  // The largest among the state's cells.
  ByState<std::vector<Cell>> cells;

  // These go by the set of states that the row's candidates are in: the score
  // up to which a candidate in each state is kept, and the attributes that are
  // selected in all of those states, and in any.
  std::array<ByState<double>, kAllStates + 1> cutoffs{};
  BitRows for_all;
  BitRows for_any;
};

// The largest p-value among the cells of a candidate in state `own`.
double p_value(const Plan& plan, Cells cells, StateSet present, State own,
               double score);

// Gives the plans of new rows, a block at a time. Each thread has its own.
class Planner {
 public:
  Planner(const Fit& fit, const std::vector<CodeColumn>& attributes,
          std::size_t n_rows, Run& run);

  void read(const Block& block);

  // The plan of the block's i-th row. It is good until the next call.
  const Plan& plan(std::size_t i, std::size_t stratum) {
    if (known_.empty()) {
      make_plan(i, stratum, scratch_);
      return scratch_;
    }
    auto& known = known_[stratum * n_combinations_ + combinations_[i]];
    if (!known) {
      known = std::make_unique<Plan>(scratch_);
      make_plan(i, stratum, *known);
    }
    return *known;
  }

 private:
  void make_plan(std::size_t i, std::size_t stratum, Plan& plan);

  const Fit& fit_;
  const std::vector<CodeColumn>& attributes_;
  Selector selector_;
  std::size_t first_row_ = 0;  // Of the block.
  std::vector<int> codes_;     // Of the row being planned.
  Plan scratch_;

  // When rows far outnumber the combinations of the deciding attributes' codes,
  // each combination is planned once. Otherwise `known_` stays empty.
  Selection deciding_;
  std::size_t n_combinations_ = 0;
  std::vector<std::unique_ptr<Plan>> known_;
  std::vector<std::size_t> combinations_;
};

}  // namespace afcp

#endif  // AFCP_CORE_PLANNER_H_
