// The one way from calibration rows to a fit's tables.
#ifndef AFCP_CORE_CALIBRATE_H_
#define AFCP_CORE_CALIBRATE_H_

#include <vector>

#include "core/code_column.h"
#include "core/layout.h"
#include "core/method.h"
#include "core/run.h"
#include "core/sink.h"
#include "core/tables.h"

namespace afcp {

// The calibration rows, in the data's order. What is not used is empty.
struct CalibrationRows {
  Span<double> scores;
  Span<int> strata;  // From 0.
  Span<double> weights;
  Span<int> clusters;
  Span<int> labels;
  std::vector<CodeColumn> attributes;
};

// Does all the sorting and auditing that prediction relies on. Rows of weight 0
// are left out. A table that the method does not need is left alone.
void calibrate(const Method& method, const Layout& layout,
               const CalibrationRows& rows, Tables<Sink>& tables, Run& run);

}  // namespace afcp

#endif  // AFCP_CORE_CALIBRATE_H_
