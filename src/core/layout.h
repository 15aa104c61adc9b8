// Says how many strata, attributes and values a fit has.
#ifndef AFCP_CORE_LAYOUT_H_
#define AFCP_CORE_LAYOUT_H_

#include <cstddef>
#include <vector>

#include "core/span.h"

namespace afcp {

// Attributes, in ascending order.
using Selection = std::vector<std::size_t>;

// The shape of a fit's groups.
//
// A stratum is a set of calibration rows that is calibrated on its own: all of
// them, or those of one label. An attribute with V values has the codes 0 to
// V - 1, and V for a value that calibration never saw.
class Layout {
 public:
  Layout(std::size_t n_strata, Span<int> n_values) : n_strata_(n_strata) {
    require(n_strata >= 1, "there is no stratum");
    for (const int n : n_values) {
      require(n >= 0, "an attribute has a negative number of values");
      n_codes_.push_back(static_cast<std::size_t>(n) + 1);
    }
  }

  std::size_t n_strata() const { return n_strata_; }
  std::size_t n_attributes() const { return n_codes_.size(); }

  // Counts the code for an unseen value too.
  std::size_t n_codes(std::size_t attribute) const {
    return n_codes_[attribute];
  }

  // The number of combinations of codes, or 0 if it exceeds `most`.
  std::size_t count_keys(const Selection& attributes, std::size_t most) const {
    std::size_t count = 1;
    for (const std::size_t attribute : attributes) {
      if (count > most / n_codes(attribute)) {
        return 0;
      }
      count *= n_codes(attribute);
    }
    return count;
  }

 private:
  std::size_t n_strata_;
  std::vector<std::size_t> n_codes_;
};

// A row as a method sees it: the stratum that judges it, and its code for each
// attribute.
struct Profile {
  std::size_t stratum;
  const int* codes;
};

}  // namespace afcp

#endif  // AFCP_CORE_LAYOUT_H_
