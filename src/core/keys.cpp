// Counts, orders and finds keys, by direct tables where those are small.
#include "core/keys.h"

#include <algorithm>
#include <numeric>

#include "core/counting_sort.h"
#include "core/hints.h"
#include "core/tally.h"

namespace afcp {
namespace {

// Thousands of tables can be held at once, so each must be small.
constexpr std::size_t kMostDirectKeys = 4096;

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

CodedRows coded_rows(const Sample& sample, std::size_t stratum) {
  CodedRows rows{&sample.layout(), sample.stratum(stratum).size(), {}};
  for (std::size_t a = 0; a < sample.layout().n_attributes(); ++a) {
    rows.codes.push_back(sample.codes(stratum, a));
  }
  return rows;
}

Tally tally_keys(const Sample& sample, std::size_t stratum,
                 const Selection& attributes) {
  return tally_rows<int>(coded_rows(sample, stratum), attributes,
                         [](int& size, std::size_t /*row*/) { ++size; });
}

void number_keys(const CodedRows& rows, const Selection& attributes,
                 std::size_t first, std::vector<unsigned>& numbers) {
  unsigned* const out = numbers.data();
  const std::size_t count = numbers.size();
  for (const std::size_t attribute : attributes) {
    const int* const codes = rows.codes[attribute].slice(first, count).begin();
    const auto radix = static_cast<unsigned>(rows.layout->n_codes(attribute));
    AFCP_SIMD
    for (std::size_t i = 0; i < count; ++i) {
      out[i] = out[i] * radix + static_cast<unsigned>(codes[i]);
    }
  }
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
      places_(keys.empty()
                  ? 0
                  : layout.count_keys(attributes,
                                      std::min(n_finds, kMostDirectKeys))) {
  digits_.reserve(places_.empty() ? 0 : attributes.size());
  for (std::size_t i = 0; !places_.empty() && i < attributes.size(); ++i) {
    digits_.push_back({attributes[i], layout.n_codes(attributes[i])});
  }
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
std::vector<std::size_t> order_by_key(const CodedRows& rows,
                                      const Selection& attributes) {
  const std::size_t n = rows.size;
  std::vector<std::size_t> order(n);
  std::vector<std::size_t> sorted(n);
  std::iota(order.begin(), order.end(), std::size_t{0});
  for (auto last = attributes.rbegin(); last != attributes.rend(); ++last) {
    const Span<int> codes = rows.codes[*last];
    const std::size_t n_codes = rows.layout->n_codes(*last);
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
