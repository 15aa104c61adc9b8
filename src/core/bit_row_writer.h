// Turns rows of bits into text.

#ifndef AFCP_CORE_BIT_ROW_WRITER_H_
#define AFCP_CORE_BIT_ROW_WRITER_H_

#include <algorithm>
#include <array>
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
    require(items.size() <= rows.width() * BitRows::kWordBits,
            "too many items");
    std::string text;
    const auto text_of = [&](std::size_t row) {
      spell(rows, row, text);
      return make(text);
    };
    if (rows.width() == 1) {
      write_narrow<Text>(rows, text_of, store);
    } else {
      write_wide<Text>(rows, text_of, store);
    }
  }

 private:
  // A row of one word is its own index.
  template <typename Text, typename TextOf, typename Store>
  static void write_narrow(const BitRows& rows, TextOf text_of, Store store) {
    std::array<Text, std::size_t{1} << BitRows::kWordBits> known{};
    const Span<BitRows::Word> words(rows.row(0), rows.n_rows());
    for (std::size_t row = 0; row < words.size(); ++row) {
      Text& text = known[words[row]];
      if (text == Text{}) {
        text = text_of(row);
      }
      store(row, text);
    }
  }

  template <typename Text, typename TextOf, typename Store>
  static void write_wide(const BitRows& rows, TextOf text_of, Store store) {
    struct Recent {
      const BitRows::Word* words = nullptr;
      Text text{};
    };
    const std::size_t width = rows.width();
    const std::size_t mask = rows.n_rows() > 4096 ? 4095 : 63;
    std::vector<Recent> recent(mask + 1);
    for (std::size_t row = 0; row < rows.n_rows(); ++row) {
      const BitRows::Word* const words = rows.row(row);
      std::size_t hash = 0;
      for (std::size_t word = width; word-- > 0;) {
        hash = hash * 257 + words[word];
      }
      Recent& last = recent[hash & mask];
      if (last.text == Text{} ||
          !std::equal(words, words + width, last.words)) {
        last = {words, text_of(row)};
      }
      store(row, last.text);
    }
  }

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
