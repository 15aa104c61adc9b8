#include "core/partition.h"

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <vector>

#include "core/counting_sort.h"

namespace afcp {
namespace {

// A stratum's rows by their codes. Stable passes keep the scores descending.
std::vector<std::size_t> order_rows(const Sample& sample, std::size_t stratum,
                                    const Selection& attributes) {
  const std::size_t n = sample.stratum(stratum).size();
  std::vector<std::size_t> order(n);
  std::vector<std::size_t> sorted(n);
  std::iota(order.begin(), order.end(), std::size_t{0});
  for (auto last = attributes.rbegin(); last != attributes.rend(); ++last) {
    const Span<int> codes = sample.codes(stratum, *last);
    counting_sort(
        n, sample.layout().n_codes(*last),
        [&](std::size_t i) { return codes[order[i]]; },
        [&](std::size_t i, std::size_t place) { sorted[place] = order[i]; });
    order.swap(sorted);
  }
  return order;
}

// Negative, zero or positive as `key` comes before, at or after the profile.
int compare_key(const int* key, const Selection& attributes,
                const Profile& profile) {
  int wanted = static_cast<int>(profile.stratum);
  for (const std::size_t attribute : attributes) {
    if (*key != wanted) {
      break;
    }
    ++key;
    wanted = profile.codes[attribute];
  }
  return static_cast<int>(*key > wanted) - static_cast<int>(*key < wanted);
}

}  // namespace

Partition<Owned> partition_sample(const Sample& sample,
                                  const Selection& attributes) {
  Partition<Owned> cells;
  cells.scores.reserve(sample.size());
  std::vector<Span<int>> columns(attributes.size());
  std::vector<int> key(attributes.size() + 1);

  for (std::size_t stratum = 0; stratum < sample.layout().n_strata();
       ++stratum) {
    const Span<double> scores = sample.stratum(stratum).scores();
    for (std::size_t i = 0; i < attributes.size(); ++i) {
      columns[i] = sample.codes(stratum, attributes[i]);
    }
    key[0] = static_cast<int>(stratum);
    for (const std::size_t row : order_rows(sample, stratum, attributes)) {
      for (std::size_t i = 0; i < columns.size(); ++i) {
        key[i + 1] = columns[i][row];
      }
      if (cells.keys.empty() ||
          !std::equal(key.rbegin(), key.rend(), cells.keys.rbegin())) {
        cells.keys.insert(cells.keys.end(), key.begin(), key.end());
        cells.starts.push_back(static_cast<int>(cells.scores.size()));
      }
      cells.scores.push_back(scores[row]);
    }
  }
  cells.starts.push_back(static_cast<int>(cells.scores.size()));
  return cells;
}

Cell find_cell(const Partition<Span>& partition, const Selection& attributes,
               const Profile& profile) {
  const std::size_t width = attributes.size() + 1;
  require(!partition.starts.empty() &&
              partition.keys.size() == (partition.starts.size() - 1) * width,
          "the cells do not fit their keys");

  std::size_t low = 0;
  std::size_t high = partition.starts.size() - 1;
  while (low < high) {
    const std::size_t middle = low + (high - low) / 2;
    const int order =
        compare_key(&partition.keys[middle * width], attributes, profile);
    if (order == 0) {
      const auto first = static_cast<std::size_t>(partition.starts[middle]);
      const auto last = static_cast<std::size_t>(partition.starts[middle + 1]);
      return Cell(partition.scores.slice(first, last - first));
    }
    if (order < 0) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return {};
}

}  // namespace afcp
