// Ranks the labels of a block of rows, for the scores that need ranks.

#include "core/label_order.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <limits>
#include <utility>

#include "core/score_order.h"

namespace afcp {
namespace {

// Up to here, comparing all pairs without a branch beats sorting.
constexpr std::size_t kFewLabels = 32;
constexpr std::size_t kSmallBucket = 16;

// Columns of a block, `stride` apart.
struct Columns {
  const double* p;
  double* ahead;
  double* before;
  std::size_t stride;
};

// Calls visit(0) to visit(N - 1), written out, since a compiler vectorises only
// an innermost loop.
template <typename Visit, std::size_t... I>
AFCP_INLINE void unrolled(std::index_sequence<I...> /*places*/,
                          [[maybe_unused]] Visit visit) {
  (visit(std::integral_constant<std::size_t, I>()), ...);
}

// One row of N labels, in registers and with no branch, so that several rows
// can be done at once.
template <std::size_t N>
AFCP_INLINE void order_row(const Columns columns, std::size_t i) {
  constexpr std::make_index_sequence<N> kLabels;
  std::array<double, N> p{};
  std::array<std::int64_t, N> ahead{};  // As wide as a probability.
  std::array<double, N> sorted{};
  unrolled(kLabels, [&](auto label) AFCP_INLINED {
    double sinking = p[label] = columns.p[label * columns.stride + i];
    ahead[label] = label;
    unrolled(std::make_index_sequence<decltype(label)::value>(),
             [&](auto earlier) AFCP_INLINED {
               const auto overtakes =
                   static_cast<std::int64_t>(p[label] > p[earlier]);
               ahead[label] -= overtakes;
               ahead[earlier] += overtakes;
               const double held = sorted[earlier];
               sorted[earlier] = held > sinking ? held : sinking;
               sinking = held < sinking ? held : sinking;
             });
    sorted[label] = sinking;
  });
  std::array<double, N> before{};
  double sum = 0;
  unrolled(kLabels, [&](auto place) AFCP_INLINED {
    unrolled(kLabels, [&](auto label) AFCP_INLINED {
      before[label] = ahead[label] == std::int64_t{decltype(place)::value}
                          ? sum
                          : before[label];
    });
    sum += sorted[place];
  });
  unrolled(kLabels, [&](auto label) AFCP_INLINED {
    columns.ahead[label * columns.stride + i] = static_cast<int>(ahead[label]);
    columns.before[label * columns.stride + i] = before[label];
  });
}

template <std::size_t N>
AFCP_WIDE void order_rows(const Columns columns, std::size_t count) {
  AFCP_SIMD
  for (std::size_t i = 0; i < count; ++i) {
    order_row<N>(columns, i);
  }
}

// By the number of labels, from 1.
constexpr std::array kOrderRows{order_rows<1>, order_rows<2>, order_rows<3>,
                                order_rows<4>, order_rows<5>, order_rows<6>,
                                order_rows<7>, order_rows<8>};

}  // namespace

LabelOrder::LabelOrder(std::size_t n_labels, std::size_t n_rows)
    : ahead_(n_labels, n_rows),
      before_(n_labels, n_rows),
      running_(n_labels, n_labels <= kFewLabels ? n_rows : 0),
      row_(n_labels),
      order_(n_labels),
      buckets_(n_labels) {}

AFCP_WIDE void LabelOrder::order_few(const Grid<double>& p, std::size_t count) {
  const std::size_t n_labels = p.n_labels();
  // Start from label order, and swap each pair that is the other way round.
  for (std::size_t label = 0; label < n_labels; ++label) {
    std::fill_n(ahead_[label], count, static_cast<double>(label));
    for (std::size_t earlier = 0; earlier < label; ++earlier) {
      const double* const own = p[label];
      const double* const other = p[earlier];
      double* const own_ahead = ahead_[label];
      double* const other_ahead = ahead_[earlier];
      AFCP_SIMD
      for (std::size_t i = 0; i < count; ++i) {
        const double overtakes = own[i] > other[i] ? 1 : 0;
        own_ahead[i] -= overtakes;
        other_ahead[i] += overtakes;
      }
    }
  }

  const auto place = [&](std::size_t label, std::size_t i) {
    return static_cast<std::size_t>(static_cast<int>(ahead_[label][i]));
  };
  for (std::size_t label = 0; label < n_labels; ++label) {
    for (std::size_t i = 0; i < count; ++i) {
      running_[place(label, i)][i] = p[label][i];
    }
  }
  std::array<double, kMostBlockRows> sum{};
  for (std::size_t at = 0; at < n_labels; ++at) {
    double* const running = running_[at];
    AFCP_SIMD
    for (std::size_t i = 0; i < count; ++i) {
      const double next = sum[i] + running[i];
      running[i] = sum[i];
      sum[i] = next;
    }
  }
  for (std::size_t label = 0; label < n_labels; ++label) {
    for (std::size_t i = 0; i < count; ++i) {
      before_[label][i] = running_[place(label, i)][i];
    }
  }
}

void LabelOrder::by_probability(const Grid<double>& p, std::size_t count) {
  if (p.n_labels() <= kOrderRows.size()) {
    kOrderRows[p.n_labels() - 1]({p[0], ahead_[0], before_[0], p.stride()},
                                 count);
    return;
  }
  if (p.n_labels() <= kFewLabels) {
    order_few(p, count);
    return;
  }
  for (std::size_t i = 0; i < count; ++i) {
    read_row(p, i);
    sort_row();
    write_row(i);
  }
}

void LabelOrder::by_neighbour(const Grid<double>& p, std::size_t count) {
  for (std::size_t i = 0; i < count; ++i) {
    read_row(p, i);
    grow_row();
    write_row(i);
  }
}

void LabelOrder::read_row(const Grid<double>& p, std::size_t i) {
  for (std::size_t label = 0; label < row_.size(); ++label) {
    row_[label] = p[label][i];
  }
}

// A bucket sort on the leading bits, that is on a log scale, which suits a
// softmax. It leaves a label or two in most buckets.
void LabelOrder::sort_row() {
  std::uint64_t top = 0;
  std::uint64_t bottom = std::numeric_limits<std::uint64_t>::max();
  for (const double p : row_) {
    top = std::max(top, bits_of(p));
    bottom = std::min(bottom, bits_of(p) - 1);  // A zero wraps, and is ignored.
  }
  const std::uint64_t range = top > bottom ? top - bottom : 0;
  unsigned shift = 0;
  while (range >> shift > 4 * row_.size()) {
    ++shift;
  }
  const std::uint64_t last = (range >> shift) + 1;  // The zeros' bucket.

  bucket_ends_.assign(last + 1, 0);
  for (std::size_t label = 0; label < row_.size(); ++label) {
    buckets_[label] = std::min((top - bits_of(row_[label])) >> shift, last);
    ++bucket_ends_[buckets_[label]];
  }
  std::size_t start = 0;
  std::size_t fullest = 0;
  for (std::size_t& end : bucket_ends_) {
    fullest = std::max(fullest, end);
    start += std::exchange(end, start);
  }
  for (std::size_t label = 0; label < row_.size(); ++label) {
    order_[bucket_ends_[buckets_[label]]++] = {row_[label], label};
  }

  const auto is_ahead = [](const Entry& a, const Entry& b) {
    return a.p != b.p ? a.p > b.p : a.label < b.label;
  };
  if (fullest > kSmallBucket) {
    Entry* first = order_.data();
    for (const std::size_t end : bucket_ends_) {
      Entry* const past = order_.data() + end;
      if (static_cast<std::size_t>(past - first) > kSmallBucket &&
          !std::is_sorted(first, past, is_ahead)) {
        std::sort(first, past, is_ahead);
      }
      first = past;
    }
  }
  // One insertion sort finishes all the small buckets, and keeps ties in order.
  for (std::size_t next = 1; next < order_.size(); ++next) {
    const Entry entry = order_[next];
    std::size_t at = next;
    for (; at > 0 && order_[at - 1].p < entry.p; --at) {
      order_[at] = order_[at - 1];
    }
    order_[at] = entry;
  }
}

void LabelOrder::grow_row() {
  auto low = static_cast<std::size_t>(
      std::max_element(row_.begin(), row_.end()) - row_.begin());
  std::size_t high = low;
  order_[0] = {row_[low], low};
  for (std::size_t place = 1; place < row_.size(); ++place) {
    const bool go_down =
        low > 0 && (high + 1 == row_.size() || row_[low - 1] >= row_[high + 1]);
    const std::size_t label = go_down ? --low : ++high;
    order_[place] = {row_[label], label};
  }
}

void LabelOrder::write_row(std::size_t i) {
  double ahead = 0;
  double sum = 0;
  for (const Entry& entry : order_) {
    ahead_[entry.label][i] = ahead++;
    before_[entry.label][i] = sum;
    sum += entry.p;
  }
}

}  // namespace afcp
