// Gets the plans of new rows from a method, once for each combination of
// groups.
#ifndef AFCP_CORE_PLANNER_H_
#define AFCP_CORE_PLANNER_H_

#include <array>
#include <cstddef>
#include <memory>
#include <vector>

#include "core/code_column.h"
#include "core/fit.h"
#include "core/grid.h"
#include "core/plan.h"
#include "core/run.h"

namespace afcp {

// The largest p-value among the cells of the `judges` states.
double p_value(const Plan& plan, StateSet judges, double score);

// Gives the plans of new rows, a block at a time. Each thread has its own.
//
// A row's labels are judged in turns: all in one, or each in its own where the
// stratum or an attribute depends on the label.
class Planner {
 public:
  Planner(const Fit& fit, const std::vector<CodeColumn>& attributes,
          std::size_t n_rows, std::size_t n_labels, bool wants_cells, Run& run);

  std::size_t n_turns() const { return n_turns_; }
  std::size_t stratum(std::size_t turn) const { return by_label_ ? turn : 0; }

  void read(const Block& block);

  // The plan of the block's i-th row. It is good until the next call.
  Plan& plan(std::size_t i, std::size_t turn) {
    if (n_combinations_ == 0) {
      make_plan(i, turn, scratch_);
      return scratch_;
    }
    auto& known = known_[turn * n_combinations_ + combinations_[i]];
    if (!known) {
      known = std::make_unique<Plan>(scratch_);
      make_plan(i, turn, *known);
    }
    return *known;
  }

  // For each row of the block, the largest threshold among its `present`
  // states.
  void find_largest(std::size_t turn, const StateSet* present,
                    std::size_t count, double* thresholds);

 private:
  void make_plan(std::size_t i, std::size_t turn, Plan& plan);

  const std::vector<CodeColumn>& attributes_;
  std::unique_ptr<Judge> judge_;
  bool by_label_;
  bool reads_states_;
  std::size_t n_turns_ = 1;
  std::size_t first_row_ = 0;  // Of the block.
  std::vector<int> codes_;     // Of the row being planned.
  Plan scratch_;

  // When rows far outnumber the combinations of the deciding attributes'
  // values, each combination is planned once. Otherwise their number is 0.
  Selection deciding_;
  std::size_t n_combinations_ = 0;
  std::vector<std::unique_ptr<Plan>> known_;
  std::array<unsigned, kMostBlockRows> combinations_{};
};

}  // namespace afcp

#endif  // AFCP_CORE_PLANNER_H_
