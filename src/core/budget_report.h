// Describes the groups of a walk, for a fit's audit.
#ifndef AFCP_CORE_BUDGET_REPORT_H_
#define AFCP_CORE_BUDGET_REPORT_H_

#include <cstddef>
#include <utility>
#include <vector>

#include "core/budget_walk.h"
#include "core/report.h"

namespace afcp {

// Builds the report of one stratum, a family at a time.
class ReportWriter {
 public:
  // `missed_after` has the rows that the method misses, in order. `everyone`
  // comes from the walk with no other group.
  ReportWriter(const Walker& walker, std::size_t stratum, const Group& everyone,
               std::vector<std::size_t> missed_after);

  // Adds the groups that `family` lists, with their records as thresholds.
  void add(std::size_t number, const Family& family);

  Report finish() { return std::move(report_); }

 private:
  GroupReport describe(const Group& group) const;
  void add_promise(const Group& group, GroupReport& report) const;
  template <typename Find>
  void count_misses(Find find);

  const Walker& walker_;
  std::size_t stratum_;
  std::size_t n_missed_;  // By marginal().
  Report report_;
};

}  // namespace afcp

#endif  // AFCP_CORE_BUDGET_REPORT_H_
