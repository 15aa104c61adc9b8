// Reads the sorted calibration rows in a fit's tables.
#ifndef AFCP_CORE_SAMPLE_H_
#define AFCP_CORE_SAMPLE_H_

#include <algorithm>
#include <cstddef>
#include <vector>

#include "core/cell.h"
#include "core/layout.h"
#include "core/span.h"
#include "core/tables.h"

namespace afcp {

// The slots `first` to `past - 1`.
struct Slots {
  std::size_t first;
  std::size_t past;

  std::size_t size() const { return past - first; }
};

// The one way to a row's weight, which is 1 unless weights were given.
class Weights {
 public:
  Weights() = default;
  explicit Weights(Span<double> given) : given_(given) {}

  Span<double> given() const { return given_; }
  bool are_equal() const { return given_.empty(); }
  double operator[](std::size_t row) const {
    return given_.empty() ? 1 : given_[row];
  }

 private:
  Span<double> given_;
};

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
        weights_(tables.weights),
        clusters_(tables.clusters),
        slot_starts_(tables.slot_starts),
        group_scores_(tables.group_scores),
        group_codes_(tables.group_codes),
        group_starts_(tables.group_starts),
        group_sizes_(tables.group_sizes) {
    require(stratum_starts_.size() == layout.n_strata() + 1 &&
                codes_.size() == size() * layout.n_attributes() &&
                group_starts_.size() == n_slots() &&
                group_sizes_.size() == n_slots(),
            "the tables do not fit the groups");
  }

  const Layout& layout() const { return layout_; }
  std::size_t size() const { return scores_.size(); }
  std::size_t n_slots() const { return group_codes_.size(); }

  Cell stratum(std::size_t stratum) const {
    return Cell(rows_of(stratum, scores_));
  }

  // In the order of the stratum's scores.
  Span<int> codes(std::size_t stratum, std::size_t attribute) const {
    return rows_of(stratum, codes_.slice(attribute * size(), size()));
  }

  Weights weights(std::size_t stratum) const {
    return Weights(weights_.empty() ? weights_ : rows_of(stratum, weights_));
  }

  // Empty if each row is a cluster of its own.
  Span<int> clusters(std::size_t stratum) const {
    return clusters_.empty() ? clusters_ : rows_of(stratum, clusters_);
  }

  Slots slots(std::size_t stratum, std::size_t attribute) const {
    const Span<int> ends =
        slot_starts_.slice(stratum * layout_.n_attributes() + attribute, 2);
    const Slots slots{static_cast<std::size_t>(ends[0]),
                      static_cast<std::size_t>(ends[1])};
    require(slots.first < slots.past && slots.past <= n_slots(),
            "a slot is out of range");
    return slots;
  }

  std::size_t slot(std::size_t stratum, std::size_t attribute, int code) const {
    const Slots all = slots(stratum, attribute);
    // Usually every value has rows, and so a code is its own place.
    const auto place = static_cast<std::size_t>(code);
    if (place < all.size() && group_codes_[all.first + place] == code) {
      return all.first + place;
    }
    const int* const last = &group_codes_[all.past - 1];
    const int* const found =
        std::lower_bound(&group_codes_[all.first], last, code);
    return static_cast<std::size_t>((*found == code ? found : last) -
                                    group_codes_.begin());
  }

  int code(std::size_t slot) const { return group_codes_[slot]; }

  Cell group(std::size_t attribute, std::size_t slot) const {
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
  Span<double> weights_;
  Span<int> clusters_;
  Span<int> slot_starts_;
  Span<double> group_scores_;
  Span<int> group_codes_;
  Span<int> group_starts_;
  Span<int> group_sizes_;
};

// Reads a stratum's rows, one at a time, as profiles.
class RowReader {
 public:
  // Given some `attributes`, it leaves the codes of the others at 0.
  RowReader(const Sample& sample, std::size_t stratum,
            const Selection& attributes = {})
      : stratum_(stratum), codes_(sample.layout().n_attributes()) {
    for (std::size_t a = 0; a < codes_.size(); ++a) {
      if (attributes.empty() ||
          std::binary_search(attributes.begin(), attributes.end(), a)) {
        columns_.push_back(
            {a, sample.layout().n_codes(a), sample.codes(stratum, a)});
      }
    }
  }

  // The result is good until the next call.
  Profile operator()(std::size_t row) {
    for (const Column& column : columns_) {
      const int code = column.codes[row];
      require(static_cast<std::size_t>(code) < column.n_codes,
              "a code is out of range");
      codes_[column.attribute] = code;
    }
    return {stratum_, codes_.data()};
  }

 private:
  struct Column {
    std::size_t attribute;
    std::size_t n_codes;
    Span<int> codes;
  };

  std::size_t stratum_;
  std::vector<int> codes_;
  std::vector<Column> columns_;
};

}  // namespace afcp

#endif  // AFCP_CORE_SAMPLE_H_
