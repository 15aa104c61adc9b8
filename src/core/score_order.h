// Sorts rows by their scores.
#ifndef AFCP_CORE_SCORE_ORDER_H_
#define AFCP_CORE_SCORE_ORDER_H_

#include <cstddef>
#include <cstdint>
#include <cstring>

#include "core/run.h"
#include "core/span.h"

namespace afcp {

// Numbers that are not negative order as their bits do.
inline std::uint64_t bits_of(double x) {
  std::uint64_t bits = 0;
  std::memcpy(&bits, &x, sizeof bits);
  return bits;
}

// Puts `count` row numbers in descending order of their scores, none of which
// is NaN. They come in ascending order, which tied rows keep. The time is
// linear in `count`.
void sort_by_score(Span<double> scores, int* rows, std::size_t count, Run& run);

}  // namespace afcp

#endif  // AFCP_CORE_SCORE_ORDER_H_
