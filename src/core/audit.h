#ifndef AFCP_CORE_AUDIT_H_
#define AFCP_CORE_AUDIT_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/sample.h"

namespace afcp {

// Where a candidate's score lies against the marginal threshold. The audit of
// the calibration rows and the candidate depends on the score in no other way.
enum State : std::uint8_t { kBelow = 0, kAt = 1, kAbove = 2 };
constexpr std::size_t kStateCount = 3;
constexpr std::array<State, kStateCount> kStates{kBelow, kAt, kAbove};

inline State state_of(double score, double marginal_threshold) {
  return static_cast<State>(static_cast<int>(score >= marginal_threshold) +
                            static_cast<int>(score > marginal_threshold));
}

struct GroupCount {
  std::int64_t size = 0;
  std::int64_t missed = 0;

  GroupCount with_new_row(State state) const {
    return {size + 1, missed + (state == kAbove ? 1 : 0)};
  }
};

// One attribute's groups, by code.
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

std::size_t count_present(const AttributeAudit& groups);

}  // namespace afcp

#endif  // AFCP_CORE_AUDIT_H_
