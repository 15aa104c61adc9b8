// From the records of one stratum's walk to its groups' thresholds.
#ifndef AFCP_CORE_BUDGET_THRESHOLDS_H_
#define AFCP_CORE_BUDGET_THRESHOLDS_H_

#include <cstddef>
#include <vector>

#include "core/budget_walk.h"
#include "core/report.h"
#include "core/tables.h"

namespace afcp {

class StratumThresholds {
 public:
  // Unless `tight`, no threshold is below the marginal one.
  StratumThresholds(Walker& walker, std::size_t stratum, bool tight);

  // Everyone, in the walk with no other group.
  const Group& marginal() const { return marginal_.everyone; }

  // Appends a threshold only where it differs from that of the family's other
  // groups.
  void store(Records<Owned>& records) const;

  // Of every promised group, and each watched one that raises a threshold.
  Report report() const;

 private:
  void apply_floors();
  std::vector<std::size_t> missed_in_turn() const;
  bool is_unbounded(const int* codes) const;
  Family reported_groups(std::size_t number) const;

  const Walker& walker_;
  const Budgets& budgets_;
  std::size_t stratum_;
  bool tight_;
  Walk marginal_;
  Walk walk_;                         // Its records are raised to their floors.
  double blind_record_ = -kInfinity;  // The largest among the blind groups.
  Selection raising_;  // The families with a threshold above everyone's.
};

}  // namespace afcp

#endif  // AFCP_CORE_BUDGET_THRESHOLDS_H_
