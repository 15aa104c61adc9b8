// What a method tells of itself: its audit, and its thresholds written out.
#ifndef AFCP_CORE_REPORT_H_
#define AFCP_CORE_REPORT_H_

#include <cstddef>
#include <cstdint>
#include <limits>
#include <vector>

#include "core/layout.h"
#include "core/plan.h"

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

constexpr double kNotKnown = std::numeric_limits<double>::quiet_NaN();

// What calibration shows of one group in one stratum.
struct GroupReport {
  std::size_t family = 0;  // The attribute, or after those a combination.
  std::vector<int> key;

  // Each calibration row against the stratum's others: by the marginal
  // threshold, and by the method. The second never counts too few.
  GroupCount count;
  std::int64_t missed_after = 0;

  // The same three as sums of weights, and what the rows count for.
  double weight = 0;
  double missed_weight = 0;
  double missed_after_weight = 0;
  double n_effective = 0;

  // How many groups its family has, which the binomial rule allows for.
  std::size_t n_groups = 1;
  double alpha = 0;  // The group's own miss rate, and its threshold.
  double threshold = 0;

  // How many of the group's rows would have its family selected if they came
  // again as new rows: for a candidate that marginal calibration keeps, and for
  // one that it drops.
  std::int64_t selected_if_kept = 0;
  std::int64_t selected_if_dropped = 0;

  // For a method with budgets: the misses allowed among the group's effective
  // rows, and the coverage that this gives a new row on average.
  double budget = 0;
  double guaranteed = 0;

  // With confidence: the coverage that is certified, if any is, and how many
  // rows like its own a promised group needs for that.
  double lower_bound = kNotKnown;
  double rows_needed = kNotKnown;
};

struct Report {
  std::vector<GroupReport> groups;  // Everyone comes first.

  // The rows that the method misses, by their places in the stratum. Those that
  // the marginal threshold misses are the first ones.
  std::vector<std::size_t> missed_after;
};

// A report as plain numbers, which a saved fit can hold.
void pack_report(const Report& report, std::vector<double>& values);
Report unpack_report(Span<double> values);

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
