// Lists, orders and looks up combinations of group codes.
#ifndef AFCP_CORE_KEYS_H_
#define AFCP_CORE_KEYS_H_

#include <cstddef>
#include <limits>
#include <vector>

#include "core/layout.h"
#include "core/sample.h"
#include "core/span.h"

// A key is a combination of codes of some attributes, stored as the codes
// themselves, so that it cannot overflow or collide. Lists of keys are sorted.
namespace afcp {

constexpr std::size_t kNoKey = std::numeric_limits<std::size_t>::max();

// Some rows' codes, by attribute.
struct CodedRows {
  const Layout* layout;
  std::size_t size;
  std::vector<Span<int>> codes;
};

// A stratum's rows, in the order of their scores.
CodedRows coded_rows(const Sample& sample, std::size_t stratum);

// The keys that some rows have, and the size of each one's rows.
template <typename Size>
struct TallyOf {
  std::vector<int> keys;
  std::vector<Size> sizes;
};
using Tally = TallyOf<int>;

Tally tally_keys(const Sample& sample, std::size_t stratum,
                 const Selection& attributes);

// The place among `keys` of a row with these `codes`, one for every attribute
// of the fit; or kNoKey.
std::size_t find_key(Span<int> keys, const Selection& attributes,
                     const int* codes);

// As find_key(), but by a direct table where `n_finds` calls would repay it.
// The keys and the attributes must outlive it.
class KeyIndex {
 public:
  KeyIndex(Span<int> keys, const Selection& attributes, const Layout& layout,
           std::size_t n_finds);

  // The codes must be in range.
  std::size_t find(const int* codes) const {
    if (places_.empty()) {
      return find_key(keys_, *attributes_, codes);
    }
    std::size_t at = 0;
    for (const Digit& digit : digits_) {
      at = at * digit.radix + static_cast<std::size_t>(codes[digit.attribute]);
    }
    return static_cast<std::size_t>(places_[at]) - 1;
  }

 private:
  struct Digit {
    std::size_t attribute;
    std::size_t radix;
  };

  Span<int> keys_;
  const Selection* attributes_;
  std::vector<Digit> digits_;
  std::vector<int> places_;  // From 1, so that 0 gives kNoKey.
};

// The rows in the order of their keys. Those of one key keep their order.
std::vector<std::size_t> order_by_key(const CodedRows& rows,
                                      const Selection& attributes);

// For the rows from `first`, each one's number in the order of all possible
// keys. `numbers` comes full of zeros.
void number_keys(const CodedRows& rows, const Selection& attributes,
                 std::size_t first, std::vector<unsigned>& numbers);

// Appends the key that is `number` in the order of all possible keys.
void append_key(std::size_t number, const Selection& attributes,
                const Layout& layout, std::vector<int>& keys);

}  // namespace afcp

#endif  // AFCP_CORE_KEYS_H_
