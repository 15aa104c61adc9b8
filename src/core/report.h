#ifndef AFCP_CORE_REPORT_H_
#define AFCP_CORE_REPORT_H_

#include <cstddef>
#include <vector>

#include "core/audit.h"
#include "core/fit.h"
#include "core/run.h"

namespace afcp {

// What calibration shows of one group in one stratum.
struct GroupReport {
  std::size_t stratum;
  std::size_t attribute;
  std::size_t code;
  GroupCount count;  // Each calibration row against the stratum's others.
  double p_value;    // Of the binomial rule, at most 1.
  double threshold;  // The group's own.
  double marginal_threshold;

  // How many of the group's rows would have this attribute selected if they
  // came again as new rows: for a candidate that marginal calibration keeps,
  // and for one that it drops.
  int selected_if_kept;
  int selected_if_dropped;
};

// One report for each group that has a calibration row, in slot order.
std::vector<GroupReport> report_groups(const Fit& fit, Run& run);

}  // namespace afcp

#endif  // AFCP_CORE_REPORT_H_
