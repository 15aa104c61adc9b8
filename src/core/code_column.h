// A column of group codes, as it comes from R.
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

  // Of the distinct values. An attribute that reads the candidate label has a
  // run of them for each label.
  Span<int> codes;
  std::size_t n_places = 0;

  // A blind attribute has no column, and any code will do for it.
  bool is_absent = false;

  bool reads_label() const { return codes.size() > n_places; }

  int code(std::size_t row, std::size_t label = 0) const {
    if (is_absent) {
      return 0;
    }
    const std::size_t place =
        (wide.empty() ? narrow.slice(row, 1)[0]
                      : static_cast<std::size_t>(wide.slice(row, 1)[0])) -
        std::size_t{1};
    require(place < n_places, "a value has no code");
    return codes.slice(reads_label() ? label * n_places : 0, n_places)[place];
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
