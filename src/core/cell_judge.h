// Judges new rows by the cells of the attributes that are selected for them.
#ifndef AFCP_CORE_CELL_JUDGE_H_
#define AFCP_CORE_CELL_JUDGE_H_

#include <cstddef>
#include <vector>

#include "core/cell_finder.h"
#include "core/cell_method.h"

namespace afcp {

// Applies a CellMethod to one profile at a time: first the attributes, then
// their cells.
class CellJudge final : public Judge {
 public:
  CellJudge(const CellMethod& method, const Sample& sample,
            const Tables<Span>& tables, Run& run);

  void plan(const Profile& profile, Plan& plan) override;
  Selection deciding(const std::vector<Span<int>>& codes) const override;
  bool list(std::size_t stratum, std::size_t most,
            std::vector<Lookup>& lookups) override;
  Report report(std::size_t stratum) override;

 private:
  int verdict(std::size_t slot, State state) const {
    return verdicts_[slot * kStateCount + state];
  }

  // Finds the profile's slots, and what is selected in each state.
  void select(const Profile& profile, ByState<Selection>& selected);
  void judge_state(const Profile& profile, State state, Plan& plan);

  Lookup list_groups(std::size_t stratum, std::size_t attribute) const;
  Lookup list_joint_cells(std::size_t stratum) const;
  Lookup list_all_keys(std::size_t stratum, std::size_t n_keys);
  bool is_missed_in_turn(const Profile& profile, double score,
                         const Selection& selected);

  const CellMethod& method_;
  const Sample& sample_;
  Span<int> verdicts_;
  Run& run_;
  CellFinder finder_;
  Selection fixed_;                 // What is selected when there is no rule.
  std::vector<std::size_t> slots_;  // Of the last profile.
  std::vector<int> row_verdicts_;
};

}  // namespace afcp

#endif  // AFCP_CORE_CELL_JUDGE_H_
