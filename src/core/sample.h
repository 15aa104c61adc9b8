#ifndef AFCP_CORE_SAMPLE_H_
#define AFCP_CORE_SAMPLE_H_

#include <cstddef>

#include "core/cell.h"
#include "core/layout.h"
#include "core/span.h"
#include "core/tables.h"

namespace afcp {

// The sorted calibration rows. Construction checks only lengths, and each
// look-up checks its own range, so neither reads the whole sample.
class Sample {
 public:
  template <template <typename> class Array>
  Sample(const Layout& layout, const Tables<Array>& tables)
      : layout_(layout),
        scores_(tables.scores),
        stratum_starts_(tables.stratum_starts),
        codes_(tables.codes),
        group_scores_(tables.group_scores),
        group_starts_(tables.group_starts),
        group_sizes_(tables.group_sizes) {
    require(stratum_starts_.size() == layout.n_strata() + 1 &&
                codes_.size() == size() * layout.n_attributes() &&
                group_scores_.size() == codes_.size() &&
                group_starts_.size() == layout.n_slots() &&
                group_sizes_.size() == layout.n_slots(),
            "the tables do not fit the groups");
  }

  const Layout& layout() const { return layout_; }
  std::size_t size() const { return scores_.size(); }

  Cell stratum(std::size_t stratum) const {
    return Cell(rows_of(stratum, scores_));
  }

  // In the order of the stratum's scores.
  Span<int> codes(std::size_t stratum, std::size_t attribute) const {
    return rows_of(stratum, codes_.slice(attribute * size(), size()));
  }

  Cell group(std::size_t stratum, std::size_t attribute,
             std::size_t code) const {
    const std::size_t slot = layout_.slot(stratum, attribute, code);
    return Cell(group_scores_.slice(attribute * size(), size())
                    .slice(static_cast<std::size_t>(group_starts_[slot]),
                           static_cast<std::size_t>(group_sizes_[slot])));
  }

 private:
  template <typename T>
  Span<T> rows_of(std::size_t stratum, Span<T> column) const {
    const auto first = static_cast<std::size_t>(stratum_starts_[stratum]);
    const auto last = static_cast<std::size_t>(stratum_starts_[stratum + 1]);
    return column.slice(first, last - first);
  }

  const Layout& layout_;
  Span<double> scores_;
  Span<int> stratum_starts_;
  Span<int> codes_;
  Span<double> group_scores_;
  Span<int> group_starts_;
  Span<int> group_sizes_;
};

}  // namespace afcp

#endif  // AFCP_CORE_SAMPLE_H_
