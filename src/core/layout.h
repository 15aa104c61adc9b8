#ifndef AFCP_CORE_LAYOUT_H_
#define AFCP_CORE_LAYOUT_H_

#include <cstddef>
#include <limits>
#include <vector>

#include "core/span.h"

namespace afcp {

// Numbers the groups of a fit.
//
// A stratum is a set of calibration rows that is audited on its own: all of
// them, or those of one label. An attribute with V values has the codes 0 to
// V - 1, and V for a value that calibration never saw. Each stratum has one
// slot for every attribute and code.
class Layout {
 public:
  Layout(std::size_t n_strata, Span<int> n_values) : n_strata_(n_strata) {
    for (const int n : n_values) {
      require(n >= 0, "an attribute has a negative number of values");
      first_slots_.push_back(first_slots_.back() + static_cast<std::size_t>(n) +
                             1);
    }
    constexpr std::size_t kMostSlots = std::numeric_limits<int>::max() / 4;
    require(n_strata >= 1 && n_strata <= kMostSlots &&
                first_slots_.back() <= kMostSlots / n_strata,
            "there are too many labels and groups");
  }

  std::size_t n_strata() const { return n_strata_; }
  std::size_t n_attributes() const { return first_slots_.size() - 1; }
  std::size_t n_slots() const { return n_strata_ * first_slots_.back(); }

  // Counts the code for an unseen value too.
  std::size_t n_codes(std::size_t attribute) const {
    return first_slots_[attribute + 1] - first_slots_[attribute];
  }

  std::size_t slot(std::size_t stratum, std::size_t attribute,
                   std::size_t code) const {
    return stratum * first_slots_.back() + first_slots_[attribute] + code;
  }

 private:
  std::size_t n_strata_;
  std::vector<std::size_t> first_slots_{0};
};

// A row as a rule sees it: the stratum that judges it, and its code for each
// attribute.
struct Profile {
  std::size_t stratum;
  const int* codes;

  std::size_t slot(const Layout& layout, std::size_t attribute) const {
    return layout.slot(stratum, attribute,
                       static_cast<std::size_t>(codes[attribute]));
  }
};

// Attributes, in ascending order.
using Selection = std::vector<std::size_t>;

}  // namespace afcp

#endif  // AFCP_CORE_LAYOUT_H_
