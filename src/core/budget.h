#ifndef AFCP_CORE_BUDGET_H_
#define AFCP_CORE_BUDGET_H_

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "core/cell.h"
#include "core/layout.h"

namespace afcp {

// How many misses a group may have, by its size.
struct Budget {
  double alpha;
  double slack;  // In standard errors.
  std::size_t min_size;

  std::size_t of(std::size_t n) const {
    const std::size_t size = std::max(n, min_size);
    const double mean = alpha * static_cast<double>(size);
    const double error =
        std::sqrt(alpha * (1 - alpha) * static_cast<double>(size));
    // Far more than any sample, and still safe to convert.
    constexpr double kMost = 4e9;
    return slack == 0 ? miss_limit(alpha, size)
                      : static_cast<std::size_t>(std::min(
                            (mean + slack * error) * (1 + 1e-12), kMost));
  }

  // The count of misses, or of rows about to be missed, at which a group of
  // `n` could not afford to miss one new row as well.
  std::size_t spent_at(std::size_t n) const {
    return std::min(of(n + 1), of(n) + 1);
  }
};

// The groups that have budgets. A family is an attribute or a combination of
// them, and its groups are their values.
struct Budgets {
  double alpha;
  double slack;
  std::size_t min_size;

  // First each attribute alone, in order; the first `n_promised` are promised.
  std::vector<Selection> families;
  std::size_t n_promised;

  // For each promised attribute, nothing, or each code's own miss rate or NaN.
  std::vector<Span<double>> group_alphas;

  Budget for_everyone() const { return {alpha, 0, 0}; }
  bool is_promised(std::size_t family) const { return family < n_promised; }
  bool has_own_alphas(std::size_t family) const {
    return is_promised(family) && !group_alphas[family].empty();
  }

  // `key` is null for a group that calibration never saw.
  Budget for_group(std::size_t family, const int* key) const {
    if (!is_promised(family)) {
      return {alpha, slack, min_size};
    }
    const auto code = key == nullptr ? kUnseen : static_cast<std::size_t>(*key);
    const Span<double> own = group_alphas[family];
    return {code < own.size() && !std::isnan(own[code]) ? own[code] : alpha, 0,
            min_size};
  }

 private:
  static constexpr std::size_t kUnseen = static_cast<std::size_t>(-1);
};

}  // namespace afcp

#endif  // AFCP_CORE_BUDGET_H_
