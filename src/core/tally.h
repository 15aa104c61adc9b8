// Adds up rows by their combinations of codes.
#ifndef AFCP_CORE_TALLY_H_
#define AFCP_CORE_TALLY_H_

#include <algorithm>
#include <cstddef>
#include <vector>

#include "core/keys.h"

namespace afcp {

// With a total for each of the `n_keys` possible keys.
template <typename Total, typename Add>
TallyOf<Total> tally_directly(const CodedRows& rows,
                              const Selection& attributes, std::size_t n_keys,
                              Add add) {
  std::vector<Total> totals(n_keys);
  constexpr std::size_t kChunk = 1024;
  std::vector<unsigned> numbers;
  for (std::size_t first = 0; first < rows.size; first += kChunk) {
    numbers.assign(std::min(kChunk, rows.size - first), 0);
    number_keys(rows, attributes, first, numbers);
    for (std::size_t i = 0; i < numbers.size(); ++i) {
      require(numbers[i] < n_keys, "a code is out of range");
      add(totals[numbers[i]], first + i);
    }
  }
  TallyOf<Total> tally;
  for (std::size_t number = 0; number < n_keys; ++number) {
    if (static_cast<bool>(totals[number])) {
      append_key(number, attributes, *rows.layout, tally.keys);
      tally.sizes.push_back(totals[number]);
    }
  }
  return tally;
}

template <typename Total, typename Add>
TallyOf<Total> tally_by_sorting(const CodedRows& rows,
                                const Selection& attributes, Add add) {
  TallyOf<Total> tally;
  std::vector<int> key(attributes.size());
  for (const std::size_t row : order_by_key(rows, attributes)) {
    for (std::size_t i = 0; i < key.size(); ++i) {
      key[i] = rows.codes[attributes[i]][row];
    }
    if (tally.sizes.empty() ||
        !std::equal(key.rbegin(), key.rend(), tally.keys.rbegin())) {
      tally.keys.insert(tally.keys.end(), key.begin(), key.end());
      tally.sizes.emplace_back();
    }
    add(tally.sizes.back(), row);
  }
  return tally;
}

// Calls add(total, row) for each row, with the total of the row's key. A key's
// rows come in order. A total must convert to true once it has a row.
template <typename Total, typename Add>
TallyOf<Total> tally_rows(const CodedRows& rows, const Selection& attributes,
                          Add add) {
  const std::size_t n_keys = rows.layout->count_keys(attributes, rows.size);
  return n_keys > 0 ? tally_directly<Total>(rows, attributes, n_keys, add)
                    : tally_by_sorting<Total>(rows, attributes, add);
}

}  // namespace afcp

#endif  // AFCP_CORE_TALLY_H_
