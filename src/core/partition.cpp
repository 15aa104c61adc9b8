// Builds a stratum's cells, and finds a row's among them.
#include "core/partition.h"

#include <cstddef>

#include "core/keys.h"

namespace afcp {

void partition_stratum(const Sample& sample, std::size_t stratum,
                       const Selection& attributes, Partition<Owned>& cells) {
  const Tally tally = tally_keys(sample, stratum, attributes);
  cells.keys.insert(cells.keys.end(), tally.keys.begin(), tally.keys.end());
  if (cells.starts.empty()) {
    cells.starts.push_back(0);
  }
  for (const int size : tally.sizes) {
    cells.starts.push_back(cells.starts.back() + size);
  }
  const Span<double> scores = sample.stratum(stratum).scores();
  for (const std::size_t row :
       order_by_key(coded_rows(sample, stratum), attributes)) {
    cells.scores.push_back(scores[row]);
  }
}

Cell find_cell(const Partition<Span>& partition, const Selection& attributes,
               const Profile& profile) {
  const std::size_t place = find_key(partition.keys, attributes, profile.codes);
  return place == kNoKey ? Cell() : cell_at(partition, place);
}

Cell cell_at(const Partition<Span>& partition, std::size_t place) {
  const Span<int> ends = partition.starts.slice(place, 2);
  const auto first = static_cast<std::size_t>(ends[0]);
  return Cell(
      partition.scores.slice(first, static_cast<std::size_t>(ends[1]) - first));
}

}  // namespace afcp
