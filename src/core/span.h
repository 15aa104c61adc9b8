// A view of an array, and the check that guards it.
#ifndef AFCP_CORE_SPAN_H_
#define AFCP_CORE_SPAN_H_

#include <cstddef>
#include <stdexcept>
#include <vector>

namespace afcp {

// Guards memory against tables that do not fit together. R has already
// explained every mistake that a user can make, so the message is terse.
inline void require(bool consistent, const char* what) {
  if (!consistent) {
    throw std::invalid_argument(what);
  }
}

// A read-only view of memory that someone else owns.
template <typename T>
class Span {
 public:
  Span() = default;
  Span(const T* data, std::size_t size) : data_(data), size_(size) {}
  Span(const std::vector<T>& owner) : Span(owner.data(), owner.size()) {}

  const T* begin() const { return data_; }
  const T* end() const { return data_ + size_; }
  std::size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  const T& operator[](std::size_t i) const { return data_[i]; }

  Span slice(std::size_t first, std::size_t count) const {
    require(first <= size_ && count <= size_ - first,
            "a slice is out of range");
    return {data_ + first, count};
  }

 private:
  const T* data_ = nullptr;
  std::size_t size_ = 0;
};

}  // namespace afcp

#endif  // AFCP_CORE_SPAN_H_
