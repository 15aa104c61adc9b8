// A radix sort on the bits of the scores.
#include "core/score_order.h"

#include <algorithm>
#include <limits>
#include <vector>

#include "core/counting_sort.h"

namespace afcp {
namespace {

constexpr std::size_t kFewRows = 32;
constexpr std::size_t kMostBuckets = std::size_t{1} << 16U;

// Rises as the score falls.
std::uint64_t key_of(double score) {
  constexpr std::uint64_t kAllButSign = ~std::uint64_t{0} >> 1U;
  const std::uint64_t bits = bits_of(score);
  return bits > kAllButSign ? bits : bits ^ kAllButSign;
}

// Splits the rows by the leading bits in which their keys differ, and returns
// where each bucket starts; or nothing, if all the keys are equal.
std::vector<int> split_rows(Span<double> scores, int* rows, std::size_t count) {
  const std::vector<int> unsorted(rows, rows + count);
  const auto key = [&](std::size_t i) {
    return key_of(scores[static_cast<std::size_t>(unsorted[i])]);
  };
  std::uint64_t lowest = std::numeric_limits<std::uint64_t>::max();
  std::uint64_t highest = 0;
  for (std::size_t i = 0; i < count; ++i) {
    lowest = std::min(lowest, key(i));
    highest = std::max(highest, key(i));
  }
  if (lowest == highest) {
    return {};
  }
  unsigned shift = 0;
  while ((highest - lowest) >> shift >= std::min(2 * count, kMostBuckets)) {
    ++shift;
  }
  return counting_sort(
      count, ((highest - lowest) >> shift) + 1,
      [&](std::size_t i) { return (key(i) - lowest) >> shift; },
      [&](std::size_t i, std::size_t place) { rows[place] = unsorted[i]; });
}

}  // namespace

// Each split settles six bits or more, so the recursion is shallow.
void sort_by_score(Span<double> scores, int* rows, std::size_t count,
                   Run& run) {
  if (count <= kFewRows) {
    std::sort(rows, rows + count, [scores](int a, int b) {
      const double first = scores[static_cast<std::size_t>(a)];
      const double second = scores[static_cast<std::size_t>(b)];
      return first > second || (first == second && a < b);
    });
    return;
  }
  run.poll();
  const std::vector<int> starts = split_rows(scores, rows, count);
  for (std::size_t next = 1; next < starts.size(); ++next) {
    const int size = starts[next] - starts[next - 1];
    if (size > 1) {
      sort_by_score(scores, rows + starts[next - 1],
                    static_cast<std::size_t>(size), run);
    }
  }
}

}  // namespace afcp
