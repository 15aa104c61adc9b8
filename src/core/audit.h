// Counts each group's rows that the marginal threshold misses.
#ifndef AFCP_CORE_AUDIT_H_
#define AFCP_CORE_AUDIT_H_

#include <cstddef>
#include <vector>

#include "core/plan.h"
#include "core/report.h"
#include "core/sample.h"

namespace afcp {

// Upper tails, which the caller lends so that the core needs no R header.
struct Distributions {
  double (*t_above)(double statistic, double degrees_of_freedom);
  double (*binomial_at_least)(double successes, double trials, double rate);
};

struct GroupTest {
  double alpha;
  double level;  // 1 skips the test.
  Distributions tails;
};

// One attribute's groups, by slot.
using AttributeAudit = std::vector<GroupCount>;

// A stratum's groups, where a row is missed when at most `limit` of the
// stratum's scores, its own included, are as large as its own.
std::vector<AttributeAudit> audit_stratum(const Sample& sample,
                                          std::size_t stratum,
                                          std::size_t limit);

// The calibration rows' part of the audit, once a candidate in `state` has
// joined them. The candidate itself is not counted.
std::vector<AttributeAudit> audit_state(const Sample& sample,
                                        std::size_t stratum, double alpha,
                                        State state);

// All of a stratum's rows as one group, under marginal calibration.
GroupReport report_everyone(const Sample& sample, std::size_t stratum,
                            double alpha);

std::size_t count_present(const AttributeAudit& groups);

// The binomial tail, times the number of groups that the attribute has.
double adjusted_binomial_tail(const GroupTest& test, const GroupCount& group,
                              std::size_t n_groups);

}  // namespace afcp

#endif  // AFCP_CORE_AUDIT_H_
