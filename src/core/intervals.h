#ifndef AFCP_CORE_INTERVALS_H_
#define AFCP_CORE_INTERVALS_H_

#include <algorithm>
#include <vector>

#include "core/code_column.h"
#include "core/fit.h"
#include "core/protection.h"
#include "core/run.h"
#include "core/span.h"

namespace afcp {

// The cqr score. With lower == upper it is the absolute residual, to the bit.
inline double interval_score(double lower, double upper, double y) {
  return std::max(lower - y, y - upper);
}

// Where results go, one value a row.
struct IntervalResults {
  double* lower;
  double* upper;
  Protection* protection;
  double none;  // The bounds of a row that keeps no value.
};

// The smallest closed interval that holds every value kept. Rows whose
// predictions are not finite get `none`.
void predict_intervals(const Fit& fit, Span<double> lower, Span<double> upper,
                       const std::vector<CodeColumn>& attributes,
                       const IntervalResults& results, Run& run);

}  // namespace afcp

#endif  // AFCP_CORE_INTERVALS_H_
