// Working space for a block of rows by labels.
#ifndef AFCP_CORE_GRID_H_
#define AFCP_CORE_GRID_H_

#include <algorithm>
#include <cstddef>
#include <vector>

#include "core/hints.h"
#include "core/run.h"

namespace afcp {

constexpr std::size_t kMostBlockRows = 256;

// Few enough rows that a block's grids stay in cache.
inline std::size_t block_rows(std::size_t n_labels) {
  return std::clamp<std::size_t>(65536 / std::max<std::size_t>(n_labels, 1), 8,
                                 kMostBlockRows);
}

// A value for each label and row of a block. A label's rows are contiguous, as
// in R, so that loops over rows vectorise.
template <typename T>
class Grid {
 public:
  Grid() = default;
  Grid(std::size_t n_labels, std::size_t n_rows)
      : n_labels_(n_labels),
        // The gap stops a row's values from sharing one set of the cache.
        stride_(std::min(n_rows, block_rows(n_labels) + 8)),
        values_(n_labels * stride_) {}

  std::size_t n_labels() const { return n_labels_; }
  std::size_t stride() const { return stride_; }
  T* operator[](std::size_t label) { return values_.data() + label * stride_; }
  const T* operator[](std::size_t label) const {
    return values_.data() + label * stride_;
  }

  // Writes the block into a column-major matrix of `n_rows` rows.
  void copy_to(T* matrix, std::size_t n_rows, const Block& block) const {
    for (std::size_t label = 0; label < n_labels_; ++label) {
      std::copy_n((*this)[label], block.count,
                  matrix + label * n_rows + block.first);
    }
  }

 private:
  std::size_t n_labels_ = 0;
  std::size_t stride_ = 0;
  std::vector<T> values_;
};

}  // namespace afcp

#endif  // AFCP_CORE_GRID_H_
