// Lets the core write its results straight into R's memory.
#ifndef AFCP_CORE_SINK_H_
#define AFCP_CORE_SINK_H_

#include <algorithm>
#include <cstddef>
#include <functional>
#include <utility>
#include <vector>

#include "core/span.h"

namespace afcp {

// An array that the core fills in the caller's memory, which spares a copy.
template <typename T>
class Sink : public Span<T> {
 public:
  using Value = T;

  Sink() = default;
  explicit Sink(std::function<T*(std::size_t)> allocate)
      : allocate_(std::move(allocate)) {}

  // The values are not initialised.
  T* allocate(std::size_t size) {
    T* const values = allocate_(size);
    static_cast<Span<T>&>(*this) = {values, size};
    return values;
  }

  void assign(const std::vector<T>& values) {
    std::copy(values.begin(), values.end(), allocate(values.size()));
  }

 private:
  std::function<T*(std::size_t)> allocate_;
};

}  // namespace afcp

#endif  // AFCP_CORE_SINK_H_
