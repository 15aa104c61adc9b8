// Stores the verdicts and joint cells that a method with cells needs.
#include "core/cell_method.h"

#include <numeric>

#include "core/cell_judge.h"
#include "core/partition.h"

namespace afcp {
namespace {

std::vector<int> tabulate_verdicts(const SelectionRule& rule, double alpha,
                                   const Sample& sample, Run& run) {
  std::vector<int> table(sample.n_slots() * kStateCount);
  for (std::size_t stratum = 0;
       stratum < sample.layout().n_strata() && !table.empty(); ++stratum) {
    for (const State state : kStates) {
      std::size_t slot = sample.slots(stratum, 0).first;
      const GroupCount joining{1, state == kAbove ? 1 : 0};
      for (const int verdict :
           rule.judge(audit_state(sample, stratum, alpha, state), joining)) {
        table[slot++ * kStateCount + state] = verdict;
      }
      run.poll();
    }
  }
  return table;
}

void store_joint_cells(const Sample& sample, Tables<Sink>& tables) {
  Selection all(sample.layout().n_attributes());
  std::iota(all.begin(), all.end(), std::size_t{0});
  Partition<Owned> joint;
  std::vector<int> firsts{0};
  for (std::size_t stratum = 0; stratum < sample.layout().n_strata();
       ++stratum) {
    partition_stratum(sample, stratum, all, joint);
    firsts.push_back(static_cast<int>(joint.starts.size()) - 1);
  }
  tables.joint.keys.assign(joint.keys);
  tables.joint.starts.assign(joint.starts);
  tables.joint.scores.assign(joint.scores);
  tables.joint_strata.assign(firsts);
}

}  // namespace

StateUse CellMethod::state_use() const {
  if (!rule_) {
    return StateUse::kNone;
  }
  return cells_ == Cells::kSubsets ? StateUse::kShared : StateUse::kOwn;
}

void CellMethod::calibrate(const Sample& sample, Tables<Sink>& tables,
                           Run& run) const {
  if (rule_) {
    tables.verdicts.assign(tabulate_verdicts(*rule_, alpha(), sample, run));
  }
  if (needs_all_jointly() && sample.layout().n_attributes() > 1) {
    store_joint_cells(sample, tables);
  }
}

std::unique_ptr<Judge> CellMethod::judge(const Sample& sample,
                                         const Tables<Span>& tables,
                                         std::size_t /*n_rows*/,
                                         Run& run) const {
  return std::make_unique<CellJudge>(*this, sample, tables, run);
}

}  // namespace afcp
