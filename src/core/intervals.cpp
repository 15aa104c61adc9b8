// Finds each interval's ends, exact to the last bit.

#include "core/intervals.h"

#include <cmath>
#include <limits>

#include "core/grid.h"
#include "core/planner.h"

namespace afcp {
namespace {

// The largest y for which y - from <= half_width, as doubles compute it. The
// sum from + half_width can round to less, and would then leave out a value
// whose score ties with the threshold.
double farthest(double from, double half_width) {
  if (from == kInfinity) {
    return from;  // The open side of a one-sided score.
  }
  const double sum = from + half_width;
  const double margin = std::max(std::fabs(from), std::fabs(half_width)) *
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
    (middle - from <= half_width ? inside : outside) = middle;
  }
}

// The largest distance that, over the scale, is at most the threshold.
double half_width_of(double threshold, double scale) {
  double half_width = threshold * scale;
  if (scale == 1 || !std::isnormal(half_width) || !std::isnormal(threshold)) {
    return half_width;
  }
  while (half_width / scale <= threshold) {
    half_width = std::nextafter(half_width, kInfinity);
  }
  while (half_width / scale > threshold) {
    half_width = std::nextafter(half_width, -kInfinity);
  }
  return half_width;
}

struct Interval {
  double lower;
  double upper;
  double scale = 1;

  Interval widened(double threshold) const {
    const double half_width = half_width_of(threshold, scale);
    return {0.0 - farthest(-lower, half_width), farthest(upper, half_width)};
  }
  bool empty() const { return !(lower <= upper); }
};

// Scores grow outward, so the highest state that keeps anything sets the ends.
double outermost(const ByState<double>& cutoff, double q) {
  if (cutoff[kAbove] > q) {
    return cutoff[kAbove];
  }
  return cutoff[kAt] >= q ? q : std::min(cutoff[kBelow], q);
}

Interval kept_values(const Interval& predicted, const ByState<double>& cutoff,
                     double q) {
  const double threshold = outermost(cutoff, q);
  if (threshold == q && cutoff[kAt] < q) {
    // Every score short of q is kept. If there is one, the closure reaches q.
    const Interval open = predicted.widened(std::nextafter(q, -kInfinity));
    if (open.empty()) {
      return open;
    }
  }
  return predicted.widened(threshold);
}

// No score reaches an infinite marginal threshold.
ByState<double> cutoffs_of(const Plan& plan, StateUse use, StateSet present) {
  ByState<double> cutoffs = plan.thresholds;
  if (use == StateUse::kShared || present != kAllStates) {
    cutoffs.fill(plan.largest[present]);
  }
  return cutoffs;
}

}  // namespace

void predict_intervals(const Fit& fit, const PredictedBounds& bounds,
                       const std::vector<CodeColumn>& attributes,
                       const IntervalResults& results, Run& run) {
  const double q = fit.marginal_threshold(0);
  const StateSet present = q == kInfinity ? 1U << kBelow : kAllStates;

  run.for_each_block(bounds.size(), kMostBlockRows, [&] {
    return [&, planner = Planner(fit, attributes, bounds.size(), 1, false, run),
            writer = ProtectionWriter(*results.protection, 1)](
               const Block& block) mutable {
      planner.read(block);
      for (std::size_t i = 0; i < block.count; ++i) {
        const std::size_t row = block.first + i;
        results.lower[row] = results.upper[row] = results.thresholds[row] =
            results.none;
        if (!bounds.is_valid(row)) {
          continue;
        }
        Plan& plan = planner.plan(i, 0);
        writer.record(block, i, 0, plan, present);
        const ByState<double> cutoffs =
            cutoffs_of(plan, fit.method().state_use(), present);
        results.thresholds[row] = outermost(cutoffs, q);
        const Interval kept = kept_values(
            {bounds.lower(row), bounds.upper(row), bounds.scale(row)}, cutoffs,
            q);
        if (!kept.empty()) {
          results.lower[row] = kept.lower;
          results.upper[row] = kept.upper;
        }
      }
    };
  });
}

}  // namespace afcp
