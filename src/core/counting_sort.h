// Sorts items by small whole numbers, in linear time.
#ifndef AFCP_CORE_COUNTING_SORT_H_
#define AFCP_CORE_COUNTING_SORT_H_

#include <cstddef>
#include <numeric>
#include <vector>

#include "core/span.h"

namespace afcp {

// A stable sort of items 0 to n - 1 by key(item), which is below `n_keys`.
// Calls place(item, position) for each, and returns where each key's items
// start, then the end.
template <typename Key, typename Place>
std::vector<int> counting_sort(std::size_t n, std::size_t n_keys, Key key,
                               Place place) {
  std::vector<int> starts(n_keys + 1);
  for (std::size_t item = 0; item < n; ++item) {
    const auto value = static_cast<std::size_t>(key(item));
    require(value < n_keys, "a code is out of range");
    ++starts[value + 1];
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());

  std::vector<int> next = starts;
  for (std::size_t item = 0; item < n; ++item) {
    place(item, static_cast<std::size_t>(
                    next[static_cast<std::size_t>(key(item))]++));
  }
  return starts;
}

}  // namespace afcp

#endif  // AFCP_CORE_COUNTING_SORT_H_
