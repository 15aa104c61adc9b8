#ifndef AFCP_CORE_CODE_COLUMN_H_
#define AFCP_CORE_CODE_COLUMN_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/layout.h"
#include "core/run.h"
#include "core/span.h"

namespace afcp {

// An attribute's codes, stored as each row's place (from 1) among the column's
// distinct values. Places are bytes when they fit, and `wide` is then empty.
struct CodeColumn {
  Span<std::uint8_t> narrow;
  Span<int> wide;
  Span<int> codes;  // Of the distinct values.

  int code(std::size_t row) const {
    int found = 0;
    for_each({row, 1}, [&](std::size_t /*i*/, int code) { found = code; });
    return found;
  }

  // Calls visit(i, code) for the block's i-th row.
  template <typename Visit>
  void for_each(const Block& block, Visit visit) const {
    if (wide.empty()) {
      decode(narrow.slice(block.first, block.count), visit);
    } else {
      decode(wide.slice(block.first, block.count), visit);
    }
  }

 private:
  template <typename Place, typename Visit>
  void decode(Span<Place> places, Visit visit) const {
    const Span<int> table = codes;
    for (std::size_t i = 0; i < places.size(); ++i) {
      const std::size_t place = static_cast<std::size_t>(places[i]) - 1;
      require(place < table.size(), "a value has no code");
      visit(i, table[place]);
    }
  }
};

inline void check_columns(const std::vector<CodeColumn>& columns,
                          const Layout& layout) {
  require(columns.size() == layout.n_attributes(),
          "the attributes do not fit the tables");
  for (std::size_t attribute = 0; attribute < columns.size(); ++attribute) {
    for (const int code : columns[attribute].codes) {
      require(static_cast<std::size_t>(code) < layout.n_codes(attribute),
              "a code is out of range");
    }
  }
}

}  // namespace afcp

#endif  // AFCP_CORE_CODE_COLUMN_H_
