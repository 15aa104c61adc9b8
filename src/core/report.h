#ifndef AFCP_CORE_REPORT_H_
#define AFCP_CORE_REPORT_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/layout.h"
#include "core/plan.h"

// What a method tells of itself.
namespace afcp {

struct GroupCount {
  std::int64_t size = 0;
  std::int64_t missed = 0;

  GroupCount operator+(const GroupCount& other) const {
    return {size + other.size, missed + other.missed};
  }
};

// The family of the group that is all of a stratum's rows.
constexpr std::size_t kEveryone = static_cast<std::size_t>(-1);

// What calibration shows of one group in one stratum.
struct GroupReport {
  std::size_t stratum = 0;
  std::size_t family = 0;  // The attribute, or after those a combination.
  std::vector<int> key;

  // Each calibration row against the stratum's others: by the marginal
  // threshold, and by the method. The second never counts too few.
  GroupCount count;
  std::int64_t missed_after = 0;

  // How many groups its family has, which the binomial rule allows for.
  std::size_t n_groups = 1;
  double alpha = 0;  // The group's own miss rate, and its threshold.
  double threshold = 0;

  // How many of the group's rows would have its family selected if they came
  // again as new rows: for a candidate that marginal calibration keeps, and for
  // one that it drops.
  std::int64_t selected_if_kept = 0;
  std::int64_t selected_if_dropped = 0;

  // For a method with budgets: the misses allowed among the group's rows, and
  // the coverage that this guarantees a new row.
  std::size_t budget = 0;
  double guaranteed = 0;
};

// Thresholds by the codes of some attributes. In each state a row takes the
// largest that its stratum's look-ups give it, or the marginal threshold if
// that is minus infinity.
struct Lookup {
  Selection attributes;
  std::vector<int> keys;
  std::vector<ByState<double>> thresholds;  // For each key.
  ByState<double> otherwise{};
};

}  // namespace afcp

#endif  // AFCP_CORE_REPORT_H_
