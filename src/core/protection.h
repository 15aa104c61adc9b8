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
    BitRows::Word* const all_words = for_all.row(row);
    BitRows::Word* const any_words = for_any.row(row);
    const std::size_t width = for_all.width();
    const BitRows::Word* const selected = plan.selected.row(0);
    for (std::size_t word = 0; word < width; ++word) {
      unsigned all = stratum == 0 ? ~0U : all_words[word];
      unsigned any = any_words[word];
      for (const State state : kStates) {
        const unsigned if_absent = (present >> state & 1U) - 1;  // 0, or all 1.
        all &= selected[state * width + word] | if_absent;
        any |= selected[state * width + word] & ~if_absent;
      }
      all_words[word] = static_cast<BitRows::Word>(all);
      any_words[word] = static_cast<BitRows::Word>(any);
    }
  }
};

}  // namespace afcp

#endif  // AFCP_CORE_PROTECTION_H_
