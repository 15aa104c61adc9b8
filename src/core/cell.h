// Thresholds and p-values from one sorted set of calibration scores.
#ifndef AFCP_CORE_CELL_H_
#define AFCP_CORE_CELL_H_

#include <algorithm>
#include <cstddef>
#include <functional>
#include <limits>

#include "core/span.h"

namespace afcp {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

// Settles an exact tie that rounding has upset, so that alpha = 1 - 0.9 acts as
// 0.1.
constexpr double kTieFactor = 1 + 1e-12;

// How many of `n` exchangeable rows may be missed. The factor must not carry an
// alpha just under 1 to `n`.
inline std::size_t miss_limit(double alpha, std::size_t n) {
  const auto limit =
      static_cast<std::size_t>(alpha * static_cast<double>(n) * kTieFactor);
  return n == 0 ? 0 : std::min(limit, n - 1);
}

// The fewest calibration rows that give a finite threshold.
inline double rows_needed(double alpha) {
  if (alpha < 1e-15) {
    return 1 / alpha;
  }
  auto n = static_cast<std::size_t>((1 - 1e-11) / alpha);
  while (miss_limit(alpha, n) == 0) {
    ++n;
  }
  return static_cast<double>(n - 1);
}

// The calibration scores of the rows that a new row is compared with.
class Cell {
 public:
  Cell() = default;

  // For p-values with weights, `effective_ranks` has each row's effective rows,
  // with those before it.
  explicit Cell(Span<double> descending,
                const double* effective_ranks = nullptr)
      : scores_(descending), effective_ranks_(effective_ranks) {}

  std::size_t size() const { return scores_.size(); }
  Span<double> scores() const { return scores_; }

  // A candidate is kept when its score is at most this.
  double threshold(double alpha) const {
    const std::size_t limit = miss_limit(alpha, size() + 1);
    if (limit == 0) {
      return kInfinity;
    }
    return scores_[limit - 1];
  }

  double p_value(double score) const {
    const auto at_least = std::upper_bound(scores_.begin(), scores_.end(),
                                           score, std::greater<>()) -
                          scores_.begin();
    return (effective_rows(static_cast<std::size_t>(at_least)) + 1) /
           (effective_rows(size()) + 1);
  }

  // Calibration on the others misses one of the cell's own rows above this.
  double own_threshold(double alpha) const {
    if (size() == 0) {
      return kInfinity;
    }
    return scores_[miss_limit(alpha, size())];
  }

  std::size_t count_missed(double alpha) const {
    return count_above(own_threshold(alpha));
  }

  std::size_t count_above(double score) const {
    return static_cast<std::size_t>(std::lower_bound(scores_.begin(),
                                                     scores_.end(), score,
                                                     std::greater<>()) -
                                    scores_.begin());
  }

 private:
  // What the first `count` rows count for.
  double effective_rows(std::size_t count) const {
    return effective_ranks_ == nullptr || count == 0
               ? static_cast<double>(count)
               : effective_ranks_[count - 1];
  }

  Span<double> scores_;
  const double* effective_ranks_ = nullptr;
};

}  // namespace afcp

#endif  // AFCP_CORE_CELL_H_
