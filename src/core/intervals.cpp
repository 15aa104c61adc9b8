#include "core/intervals.h"

#include <cmath>
#include <limits>

#include "core/grid.h"
#include "core/planner.h"

namespace afcp {
namespace {

// The largest y for which y - from <= reach, as doubles compute it. The sum
// from + reach can round to less, and would then leave out a value whose score
// ties with the threshold.
double farthest(double from, double reach) {
  const double sum = from + reach;
  const double margin = std::max(std::fabs(from), std::fabs(reach)) *
                            (4 * std::numeric_limits<double>::epsilon()) +
                        std::numeric_limits<double>::min();
  double inside = sum - margin;
  double outside = sum + margin;
  if (!std::isfinite(outside - inside)) {
    return outside > 0 ? HUGE_VAL : sum;
  }
  while (true) {
    const double middle = inside + (outside - inside) / 2;
    if (middle == inside || middle == outside) {
      return inside;
    }
    (middle - from <= reach ? inside : outside) = middle;
  }
}

// The largest distance that, over the scale, is at most the threshold.
double reach_of(double threshold, double scale) {
  double reach = threshold * scale;
  if (scale == 1 || !std::isnormal(reach) || !std::isnormal(threshold)) {
    return reach;
  }
  while (reach / scale <= threshold) {
    reach = std::nextafter(reach, kInfinity);
  }
  while (reach / scale > threshold) {
    reach = std::nextafter(reach, -kInfinity);
  }
  return reach;
}

struct Interval {
  double lower;
  double upper;
  double scale = 1;

  Interval widened(double threshold) const {
    const double reach = reach_of(threshold, scale);
    return {0.0 - farthest(-lower, reach), farthest(upper, reach)};
  }
  bool empty() const { return !(lower <= upper); }
};

// Scores grow outward, so the highest state that keeps anything sets the ends.
Interval kept_values(const Interval& predicted, const ByState<double>& cutoff,
                     double q) {
  if (cutoff[kAbove] > q) {
    return predicted.widened(cutoff[kAbove]);
  }
  if (cutoff[kAt] >= q && q < kInfinity) {
    return predicted.widened(q);
  }
  if (cutoff[kBelow] < q || q == kInfinity) {
    return predicted.widened(cutoff[kBelow]);
  }
  // Every score short of q is kept. If there is one, the closure reaches q.
  const Interval open = predicted.widened(std::nextafter(q, -kInfinity));
  return open.empty() ? open : predicted.widened(q);
}

}  // namespace

void predict_intervals(const Fit& fit, const PredictedBounds& bounds,
                       const std::vector<CodeColumn>& attributes,
                       const IntervalResults& results, Run& run) {
  const Span<double> lower = bounds.lower;
  const Span<double> upper = bounds.upper;
  const double q = fit.marginal_threshold(0);
  const StateSet present = q == kInfinity ? 1U << kBelow : kAllStates;

  run.for_each_block(lower.size(), kMostBlockRows, [&] {
    return [&, planner = Planner(fit, attributes, lower.size(), run)](
               const Block& block) mutable {
      planner.read(block);
      for (std::size_t i = 0; i < block.count; ++i) {
        const std::size_t row = block.first + i;
        results.lower[row] = results.upper[row] = results.none;
        if (!std::isfinite(lower[row]) || !std::isfinite(upper[row]) ||
            !std::isfinite(bounds.scale(row)) || bounds.scale(row) <= 0) {
          continue;
        }
        const Plan& plan = planner.plan(i, 0);
        results.protection->record(row, 0, plan, present);
        const Interval kept =
            kept_values({lower[row], upper[row], bounds.scale(row)},
                        plan.cutoffs[present], q);
        if (!kept.empty()) {
          results.lower[row] = kept.lower;
          results.upper[row] = kept.upper;
        }
      }
    };
  });
}

}  // namespace afcp
