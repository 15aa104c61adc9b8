#ifndef AFCP_CORE_BIT_ROW_WRITER_H_
#define AFCP_CORE_BIT_ROW_WRITER_H_

#include <algorithm>
#include <cstddef>
#include <string>
#include <vector>

#include "core/bit_rows.h"
#include "core/span.h"

namespace afcp {

// Spells out rows of bits. Rows repeat, so recent ones are not spelt again.
struct BitRowWriter {
  std::vector<std::string> items;
  std::string open;
  std::string separator;
  std::string close;
  std::string empty;

  // Calls store(row, make(text)) for each row, reusing what make() gave.
  template <typename Text, typename Make, typename Store>
  void write(const BitRows& rows, Make make, Store store) const {
    const std::size_t width = rows.width();
    require(items.size() <= width * BitRows::kWordBits, "too many items");
    struct Recent {
      const BitRows::Word* words = nullptr;
      Text text{};
    };
    const std::size_t mask = width > 1 && rows.n_rows() > 4096 ? 4095 : 255;
    std::vector<Recent> recent(mask + 1);
    std::string text;

    for (std::size_t row = 0; row < rows.n_rows(); ++row) {
      const BitRows::Word* const words = rows.row(row);
      std::size_t hash = 0;
      for (std::size_t word = width; word-- > 0;) {
        hash = hash * 257 + words[word];
      }
      Recent& last = recent[hash & mask];
      // A row of one word is its own hash, and cannot collide.
      if (last.text == Text{} ||
          (width > 1 && !std::equal(words, words + width, last.words))) {
        spell(rows, row, text);
        last = {words, make(text)};
      }
      store(row, last.text);
    }
  }

 private:
  void spell(const BitRows& rows, std::size_t row, std::string& text) const {
    text = open;
    bool first = true;
    for (std::size_t item = 0; item < items.size(); ++item) {
      if (rows.contains(row, item)) {
        if (!first) {
          text += separator;
        }
        text += items[item];
        first = false;
      }
    }
    if (first) {
      text = empty;
    } else {
      text += close;
    }
  }
};

}  // namespace afcp

#endif  // AFCP_CORE_BIT_ROW_WRITER_H_
