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

// What a model says of some rows. A point prediction is a pair of equal bounds.
struct PredictedBounds {
  Span<double> lower;
  Span<double> upper;
  Span<double> scales;  // Above 0; or empty, for 1 throughout.

  PredictedBounds(Span<double> lower, Span<double> upper, Span<double> scales)
      : lower(lower), upper(upper), scales(scales) {
    require(
        upper.size() == size() && (scales.empty() || scales.size() == size()),
        "the bounds differ in length");
  }

  std::size_t size() const { return lower.size(); }
  double scale(std::size_t row) const {
    return scales.empty() ? 1 : scales[row];
  }

  // With equal bounds it is the absolute residual over the scale, to the bit.
  double score(std::size_t row, double y) const {
    return std::max(lower[row] - y, y - upper[row]) / scale(row);
  }
};

// Where results go, one value a row.
struct IntervalResults {
  double* lower;
  double* upper;
  double* thresholds;  // The score at the ends.
  Protection* protection;
  double none;  // The bounds of a row that keeps no value.
};

// The smallest closed interval that holds every value kept. Rows whose
// predictions are not finite get `none`.
void predict_intervals(const Fit& fit, const PredictedBounds& bounds,
                       const std::vector<CodeColumn>& attributes,
                       const IntervalResults& results, Run& run);

}  // namespace afcp

#endif  // AFCP_CORE_INTERVALS_H_
