// Reads blocks of predictions, and notes the missing and invalid rows.

#include "core/predictions.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace afcp {
namespace {

// Room for single precision in a value, and for a few decimals in a sum.
constexpr double kValueSlack = 1e-6;
constexpr double kSumSlack = 0.005;

const double* read_column(const Predictions& predictions, std::size_t label,
                          const Block& block, double* scratch) {
  const LabelColumn& column = predictions.labels[label];
  if (column.values == nullptr) {
    std::fill_n(scratch, block.count, 0.0);
    return scratch;
  }
  const double* values = column.values + block.first;
  prefetch(
      values + block.count,
      std::min(block.count, predictions.n_rows - block.first - block.count));
  if (!column.complement) {
    return values;
  }
  for (std::size_t i = 0; i < block.count; ++i) {
    scratch[i] = 1 - values[i];
  }
  return scratch;
}

bool is_missing(const Predictions& predictions, std::size_t row) {
  return std::any_of(predictions.labels.begin(), predictions.labels.end(),
                     [row](const LabelColumn& column) {
                       return column.values != nullptr &&
                              std::isnan(column.values[row]);
                     });
}

void clear_row(Grid<double>& grid, std::size_t i) {
  for (std::size_t label = 0; label < grid.n_labels(); ++label) {
    grid[label][i] = 0;
  }
}

AFCP_WIDE void read_checked(const Predictions& predictions, const Block& block,
                            bool as_complement, Grid<double>& out,
                            BadRows& bad) {
  const std::size_t count = block.count;
  // Both are exact, whether or not the compiler fuses them.
  const double sign = as_complement ? -1 : 1;
  const double offset = as_complement ? 1 : 0;
  std::array<double, kMostBlockRows> sum{};
  std::array<double, kMostBlockRows> spread{};  // The farthest from a half.
  for (std::size_t label = 0; label < out.n_labels(); ++label) {
    double* const to = out[label];
    const double* const from = read_column(predictions, label, block, to);
    AFCP_SIMD
    for (std::size_t i = 0; i < count; ++i) {
      const double p = from[i];
      const double distance = std::fabs(p - 0.5);
      sum[i] += p;
      spread[i] = distance > spread[i] ? distance : spread[i];
      to[i] = offset + sign * (p > 0 ? p : 0);
    }
  }
  double n_valid = 0;
  AFCP_SIMD_SUM(n_valid)
  for (std::size_t i = 0; i < count; ++i) {
    // Written so that a NaN fails.
    const double adds_up = std::fabs(sum[i] - 1) <= kSumSlack ? 1 : 0;
    sum[i] = spread[i] <= 0.5 + kValueSlack ? adds_up : 0;
    n_valid += sum[i];
  }
  for (std::size_t i = 0; n_valid < static_cast<double>(count) && i < count;
       ++i) {
    if (sum[i] == 0) {
      bad.add(block.first + i, is_missing(predictions, block.first + i));
      clear_row(out, i);
    }
  }
}

}  // namespace

void read_probabilities(const Predictions& predictions, const Block& block,
                        Grid<double>& out, BadRows& bad) {
  read_checked(predictions, block, false, out, bad);
}

void read_complements(const Predictions& predictions, const Block& block,
                      Grid<double>& out, BadRows& bad) {
  read_checked(predictions, block, true, out, bad);
}

void read_scores(const Predictions& predictions, const Block& block,
                 Grid<double>& out, BadRows& bad) {
  const std::size_t count = block.count;
  std::array<double, kMostBlockRows> magnitude{};  // NaN if any score is.
  for (std::size_t label = 0; label < out.n_labels(); ++label) {
    double* const to = out[label];
    const double* const from = read_column(predictions, label, block, to);
    AFCP_SIMD
    for (std::size_t i = 0; i < count; ++i) {
      magnitude[i] += std::fabs(from[i]);
      to[i] = from[i];
    }
  }
  for (std::size_t i = 0; i < count; ++i) {
    if (std::isnan(magnitude[i])) {
      bad.add(block.first + i, true);
      clear_row(out, i);
    }
  }
}

}  // namespace afcp
