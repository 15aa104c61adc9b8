// Sorts the calibration rows into tables, and has the method add its own.
#include "core/calibrate.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <utility>

#include "core/counting_sort.h"
#include "core/sample.h"
#include "core/score_order.h"

namespace afcp {
namespace {

// Orders the rows by stratum and descending score. Those of weight 0 are sorted
// into one more stratum, which is then cut off.
std::vector<int> sort_rows(const Layout& layout, const CalibrationRows& given,
                           Tables<Sink>& tables, Run& run) {
  const Weights weights(given.weights);
  const std::size_t n_strata = layout.n_strata();
  std::vector<int> rows(given.scores.size());
  std::vector<int> starts = counting_sort(
      rows.size(), n_strata + 1,
      [&](std::size_t row) {
        const std::size_t stratum =
            given.strata.empty() ? 0
                                 : static_cast<std::size_t>(given.strata[row]);
        require(stratum < n_strata, "a stratum is out of range");
        return weights[row] > 0 ? stratum : n_strata;
      },
      [&](std::size_t row, std::size_t place) {
        require(!std::isnan(given.scores[row]), "a score is missing");
        rows[place] = static_cast<int>(row);
      });
  starts.pop_back();
  rows.resize(static_cast<std::size_t>(starts.back()));
  for (std::size_t stratum = 0; stratum < n_strata; ++stratum) {
    sort_by_score(
        given.scores, rows.data() + starts[stratum],
        static_cast<std::size_t>(starts[stratum + 1] - starts[stratum]), run);
  }
  tables.stratum_starts.assign(starts);
  return rows;
}

template <typename T>
void store_column(Span<T> column, const std::vector<int>& rows,
                  Sink<T>& table) {
  if (!column.empty()) {
    std::transform(
        rows.begin(), rows.end(), table.allocate(rows.size()),
        [&](int row) { return column[static_cast<std::size_t>(row)]; });
  }
}

// Only ratios matter, so equal weights are no weights. The others are kept in a
// range where their squares neither overflow nor vanish.
void store_weights(Span<double> weights, const std::vector<int>& rows,
                   Sink<double>& table) {
  constexpr double kLightest = 1e-100;
  double least = kInfinity;
  double most = 0;
  for (const double weight : weights) {
    least = weight > 0 ? std::min(least, weight) : least;
    most = std::max(most, weight);
  }
  require(most < kInfinity, "a weight is infinite");
  if (least < most) {
    std::transform(
        rows.begin(), rows.end(), table.allocate(rows.size()), [&](int row) {
          return std::max(weights[static_cast<std::size_t>(row)] / most,
                          kLightest);
        });
  }
}

void store_codes(const std::vector<CodeColumn>& attributes,
                 const std::vector<int>& rows, Tables<Sink>& tables, Run& run) {
  int* codes = tables.codes.allocate(rows.size() * attributes.size());
  for (const CodeColumn& column : attributes) {
    codes = std::transform(rows.begin(), rows.end(), codes, [&](int row) {
      return column.code(static_cast<std::size_t>(row));
    });
    run.poll();
  }
}

// Sorts one column of a stratum's rows by code, and appends their slots. The
// work does not grow with the codes that the stratum lacks.
struct GroupSorter {
  std::vector<int> codes;
  std::vector<int> starts;
  std::vector<int> sizes;
  std::vector<int> next;  // By code; zero between calls.

  void add(Span<int> column, Span<double> scores, int start,
           std::size_t n_codes, double* group_scores) {
    next.resize(std::max(next.size(), n_codes));
    std::vector<int> present;
    for (const int code : column) {
      if (next[static_cast<std::size_t>(code)]++ == 0) {
        present.push_back(code);
      }
    }
    std::sort(present.begin(), present.end());
    require(present.empty() ||
                static_cast<std::size_t>(present.back()) + 1 < n_codes,
            "a calibration row has an unseen value");
    present.push_back(static_cast<int>(n_codes - 1));
    for (const int code : present) {
      codes.push_back(code);
      starts.push_back(start);
      sizes.push_back(
          std::exchange(next[static_cast<std::size_t>(code)], start));
      start += sizes.back();
    }
    for (std::size_t i = 0; i < column.size(); ++i) {
      group_scores[next[static_cast<std::size_t>(column[i])]++] = scores[i];
    }
    for (const int code : present) {
      next[static_cast<std::size_t>(code)] = 0;
    }
  }
};

void store_groups(const Layout& layout, Tables<Sink>& tables, Run& run) {
  double* const group_scores =
      tables.group_scores.allocate(tables.codes.size());
  GroupSorter slots;
  std::vector<int> slot_starts{0};
  for (std::size_t stratum = 0; stratum < layout.n_strata(); ++stratum) {
    const int start = tables.stratum_starts[stratum];
    const auto first = static_cast<std::size_t>(start);
    const auto count =
        static_cast<std::size_t>(tables.stratum_starts[stratum + 1] - start);
    for (std::size_t attribute = 0; attribute < layout.n_attributes();
         ++attribute) {
      const std::size_t column = attribute * tables.scores.size();
      slots.add(tables.codes.slice(column + first, count),
                tables.scores.slice(first, count), start,
                layout.n_codes(attribute), group_scores + column);
      require(
          slots.codes.size() < std::size_t{std::numeric_limits<int>::max()} / 4,
          "there are too many labels and groups");
      slot_starts.push_back(static_cast<int>(slots.codes.size()));
      run.poll();
    }
  }
  tables.slot_starts.assign(slot_starts);
  tables.group_codes.assign(slots.codes);
  tables.group_starts.assign(slots.starts);
  tables.group_sizes.assign(slots.sizes);
}

}  // namespace

void calibrate(const Method& method, const Layout& layout,
               const CalibrationRows& rows, Tables<Sink>& tables, Run& run) {
  check_columns(rows.attributes, layout);
  require(rows.scores.size() < std::size_t{std::numeric_limits<int>::max()},
          "there are too many calibration rows");
  for (const std::size_t size : {rows.strata.size(), rows.weights.size(),
                                 rows.clusters.size(), rows.labels.size()}) {
    require(size == 0 || size == rows.scores.size(),
            "a column does not fit the scores");
  }

  const std::vector<int> order = sort_rows(layout, rows, tables, run);
  store_column(rows.scores, order, tables.scores);
  store_column(rows.clusters, order, tables.clusters);
  store_column(rows.labels, order, tables.labels);
  store_weights(rows.weights, order, tables.weights);
  store_codes(rows.attributes, order, tables, run);
  if (method.needs_slots()) {
    store_groups(layout, tables, run);
  }
  method.calibrate(Sample(layout, tables), tables, run);
}

}  // namespace afcp
