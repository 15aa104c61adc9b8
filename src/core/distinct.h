// Numbers the values of a column: by first appearance, or by band.

#ifndef AFCP_CORE_DISTINCT_H_
#define AFCP_CORE_DISTINCT_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <vector>

#include "core/hints.h"
#include "core/span.h"

namespace afcp {

// Whether every value is from 1 to `most`.
AFCP_WIDE static inline bool all_within(const int* values, std::size_t count,
                                        unsigned most) {
  unsigned largest = 0;
  AFCP_SIMD_MAX(largest)
  for (std::size_t i = 0; i < count; ++i) {
    const unsigned place = static_cast<unsigned>(values[i]) - 1;
    largest = place > largest ? place : largest;
  }
  return largest < most;
}

// Each value's band among the sorted `breaks`, from 1, or else `none`. A band
// holds its lower end and not its upper one.
AFCP_WIDE static inline void find_bands(Span<double> values,
                                        Span<double> breaks, int none,
                                        int* bands) {
  const double* const x = values.begin();
  const std::size_t count = values.size();
  std::fill_n(bands, count, 0);
  for (const double point : breaks) {
    AFCP_SIMD
    for (std::size_t i = 0; i < count; ++i) {
      bands[i] += point <= x[i] ? 1 : 0;
    }
  }
  const int past = static_cast<int>(breaks.size());
  AFCP_SIMD
  for (std::size_t i = 0; i < count; ++i) {
    const int band = bands[i] == past ? 0 : bands[i];
    bands[i] = band == 0 ? none : band;
  }
}

// Numbers keys from 1, in order of first appearance.
class Distinct {
 public:
  // Gives each row's number in `places`. Returns false, part way through, if a
  // number does not fit a Place.
  template <typename Place, typename Key>
  bool number(std::size_t n_rows, Key key_of, Place* places) {
    for (std::size_t row = 0; row < n_rows; ++row) {
      const std::uint64_t key = key_of(row);
      std::size_t place = find(key).place;
      if (place == 0) {
        place = insert(key, row);
        if (place >
            static_cast<std::size_t>(std::numeric_limits<Place>::max())) {
          return false;
        }
      }
      places[row] = static_cast<Place>(place);
    }
    return true;
  }

  // Where each key first appeared.
  const std::vector<std::size_t>& first_rows() const { return first_rows_; }

 private:
  struct Slot {
    std::uint64_t key = 0;
    std::size_t place = 0;  // 0: free.
  };

  Slot& find(std::uint64_t key) {
    // Fibonacci hashing spreads pointers and small integers alike.
    std::size_t at = (key * 0x9E3779B97F4A7C15U) >> shift_;
    while (slots_[at].key != key && slots_[at].place != 0) {
      at = (at + 1) & (slots_.size() - 1);
    }
    return slots_[at];
  }

  std::size_t insert(std::uint64_t key, std::size_t row) {
    first_rows_.push_back(row);
    find(key) = {key, first_rows_.size()};
    if (2 * first_rows_.size() > slots_.size()) {
      std::vector<Slot> old(2 * slots_.size());
      old.swap(slots_);
      --shift_;
      for (const Slot& slot : old) {
        if (slot.place != 0) {
          find(slot.key) = slot;
        }
      }
    }
    return first_rows_.size();
  }

  // Roomy, so that the few values of a usual attribute seldom collide.
  static constexpr unsigned kFirstBits = 11;
  std::vector<Slot> slots_ = std::vector<Slot>(std::size_t{1} << kFirstBits);
  unsigned shift_ = 64 - kFirstBits;
  std::vector<std::size_t> first_rows_;
};

}  // namespace afcp

#endif  // AFCP_CORE_DISTINCT_H_
