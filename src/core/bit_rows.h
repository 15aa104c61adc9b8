// Stores many small sets compactly.

#ifndef AFCP_CORE_BIT_ROWS_H_
#define AFCP_CORE_BIT_ROWS_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace afcp {

// A subset of the same few items for each of many rows, a bit an item.
class BitRows {
 public:
  using Word = std::uint8_t;
  static constexpr std::size_t kWordBits = 8;

  BitRows() = default;
  BitRows(std::size_t n_rows, std::size_t n_items)
      : n_rows_(n_rows),
        width_((n_items + kWordBits - 1) / kWordBits),
        words_(n_rows * width_) {}

  std::size_t n_rows() const { return n_rows_; }
  std::size_t width() const { return width_; }
  Word* row(std::size_t row) { return words_.data() + row * width_; }
  const Word* row(std::size_t row) const {
    return words_.data() + row * width_;
  }

  void clear() { std::fill(words_.begin(), words_.end(), 0); }
  void insert(std::size_t row, std::size_t item) {
    this->row(row)[item / kWordBits] |=
        static_cast<Word>(1U << item % kWordBits);
  }
  bool contains(std::size_t row, std::size_t item) const {
    return (this->row(row)[item / kWordBits] >> item % kWordBits & 1U) != 0;
  }

 private:
  std::size_t n_rows_ = 0;
  std::size_t width_ = 0;
  std::vector<Word> words_;
};

}  // namespace afcp

#endif  // AFCP_CORE_BIT_ROWS_H_
