#ifndef AFCP_CORE_PROTECTION_H_
#define AFCP_CORE_PROTECTION_H_

#include <cstddef>

#include "core/bit_rows.h"
#include "core/planner.h"

namespace afcp {

// The attributes selected for each new row.
struct Protection {
  BitRows for_all;  // For every candidate: the attributes that are reported.
  BitRows for_any;  // For at least one.

  Protection() = default;
  Protection(std::size_t n_rows, std::size_t n_attributes)
      : for_all(n_rows, n_attributes), for_any(n_rows, n_attributes) {}

  // Takes in the candidates that one stratum judges, starting at stratum 0.
  void record(std::size_t row, std::size_t stratum, const Plan& plan,
              StateSet present) {
    const BitRows::Word* const all = plan.for_all.row(present);
    const BitRows::Word* const any = plan.for_any.row(present);
    BitRows::Word* const all_so_far = for_all.row(row);
    BitRows::Word* const any_so_far = for_any.row(row);
    for (std::size_t word = for_all.width(); word-- > 0;) {
      all_so_far[word] =
          stratum == 0 ? all[word] : all_so_far[word] & all[word];
      any_so_far[word] |= any[word];
    }
  }
};

}  // namespace afcp

#endif  // AFCP_CORE_PROTECTION_H_
