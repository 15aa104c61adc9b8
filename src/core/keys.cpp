#include "core/keys.h"

#include <algorithm>
#include <numeric>

#include "core/counting_sort.h"

namespace afcp {
namespace {

// Thousands of tables can be held at once, so each must be small.
constexpr std::size_t kMostDirectKeys = 4096;

Tally tally_directly(const Sample& sample, std::size_t stratum,
                     const Selection& attributes, std::size_t n_keys) {
  const Layout& layout = sample.layout();
  const std::size_t n = sample.stratum(stratum).size();
  std::vector<int> sizes(n_keys);
  constexpr std::size_t kChunk = 1024;
  std::vector<unsigned> numbers;
  for (std::size_t first = 0; first < n; first += kChunk) {
    numbers.assign(std::min(kChunk, n - first), 0);
    for (const std::size_t attribute : attributes) {
      const int* const codes = &sample.codes(stratum, attribute)[first];
      const auto radix = static_cast<unsigned>(layout.n_codes(attribute));
      for (std::size_t i = 0; i < numbers.size(); ++i) {
        numbers[i] = numbers[i] * radix + static_cast<unsigned>(codes[i]);
      }
    }
    for (const unsigned number : numbers) {
      require(number < n_keys, "a code is out of range");
      ++sizes[number];
    }
  }
  Tally tally;
  for (std::size_t number = 0; number < n_keys; ++number) {
    if (sizes[number] > 0) {
      append_key(number, attributes, layout, tally.keys);
      tally.sizes.push_back(sizes[number]);
    }
  }
  return tally;
}

Tally tally_by_sorting(const Sample& sample, std::size_t stratum,
                       const Selection& attributes) {
  std::vector<Span<int>> columns;
  for (const std::size_t attribute : attributes) {
    columns.push_back(sample.codes(stratum, attribute));
  }
  Tally tally;
  std::vector<int> key(columns.size());
  for (const std::size_t row : order_by_key(sample, stratum, attributes)) {
    for (std::size_t i = 0; i < columns.size(); ++i) {
      key[i] = columns[i][row];
    }
    if (tally.sizes.empty() ||
        !std::equal(key.rbegin(), key.rend(), tally.keys.rbegin())) {
      tally.keys.insert(tally.keys.end(), key.begin(), key.end());
      tally.sizes.push_back(0);
    }
    ++tally.sizes.back();
  }
  return tally;
}

// Negative, zero or positive as `key` comes before, at or after the codes.
int compare_key(const int* key, const Selection& attributes, const int* codes) {
  for (const std::size_t attribute : attributes) {
    if (*key != codes[attribute]) {
      return *key < codes[attribute] ? -1 : 1;
    }
    ++key;
  }
  return 0;
}

}  // namespace

Tally tally_keys(const Sample& sample, std::size_t stratum,
                 const Selection& attributes) {
  const std::size_t n_keys =
      sample.layout().count_keys(attributes, sample.stratum(stratum).size());
  return n_keys > 0 ? tally_directly(sample, stratum, attributes, n_keys)
                    : tally_by_sorting(sample, stratum, attributes);
}

std::size_t find_key(Span<int> keys, const Selection& attributes,
                     const int* codes) {
  std::size_t low = 0;
  std::size_t high = keys.size() / attributes.size();
  while (low < high) {
    const std::size_t middle = low + (high - low) / 2;
    const int order =
        compare_key(&keys[middle * attributes.size()], attributes, codes);
    if (order == 0) {
      return middle;
    }
    if (order < 0) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return kNoKey;
}

KeyIndex::KeyIndex(Span<int> keys, const Selection& attributes,
                   const Layout& layout, std::size_t n_finds)
    : keys_(keys),
      attributes_(&attributes),
      layout_(&layout),
      places_(keys.empty()
                  ? 0
                  : layout.count_keys(attributes,
                                      std::min(n_finds, kMostDirectKeys))) {
  for (std::size_t place = 0;
       !places_.empty() && place < keys.size() / attributes.size(); ++place) {
    const int* key = &keys[place * attributes.size()];
    std::size_t at = 0;
    for (const std::size_t attribute : attributes) {
      at = at * layout.n_codes(attribute) + static_cast<std::size_t>(*key++);
    }
    require(at < places_.size(), "a code is out of range");
    places_[at] = static_cast<int>(place + 1);
  }
}

// Stable passes, from the last attribute to the first.
std::vector<std::size_t> order_by_key(const Sample& sample, std::size_t stratum,
                                      const Selection& attributes) {
  const std::size_t n = sample.stratum(stratum).size();
  std::vector<std::size_t> order(n);
  std::vector<std::size_t> sorted(n);
  std::iota(order.begin(), order.end(), std::size_t{0});
  for (auto last = attributes.rbegin(); last != attributes.rend(); ++last) {
    const Span<int> codes = sample.codes(stratum, *last);
    const std::size_t n_codes = sample.layout().n_codes(*last);
    if (n_codes > 16 * n) {
      std::stable_sort(
          order.begin(), order.end(),
          [&](std::size_t a, std::size_t b) { return codes[a] < codes[b]; });
      continue;
    }
    counting_sort(
        n, n_codes, [&](std::size_t i) { return codes[order[i]]; },
        [&](std::size_t i, std::size_t place) { sorted[place] = order[i]; });
    order.swap(sorted);
  }
  return order;
}

void append_key(std::size_t number, const Selection& attributes,
                const Layout& layout, std::vector<int>& keys) {
  keys.resize(keys.size() + attributes.size());
  auto code = keys.rbegin();
  for (auto last = attributes.rbegin(); last != attributes.rend(); ++last) {
    *code++ = static_cast<int>(number % layout.n_codes(*last));
    number /= layout.n_codes(*last);
  }
}

}  // namespace afcp
