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

// Orders the rows by stratum and descending score, and stores their scores.
std::vector<int> sort_rows(const Layout& layout, Span<double> scores,
                           Span<int> strata, Tables<Sink>& tables, Run& run) {
  std::vector<int> rows(scores.size());
  const std::vector<int> starts = counting_sort(
      rows.size(), layout.n_strata(),
      [&](std::size_t row) { return strata.empty() ? 0 : strata[row]; },
      [&](std::size_t row, std::size_t place) {
        require(!std::isnan(scores[row]), "a score is missing");
        rows[place] = static_cast<int>(row);
      });
  for (std::size_t stratum = 0; stratum < layout.n_strata(); ++stratum) {
    sort_by_score(
        scores, rows.data() + starts[stratum],
        static_cast<std::size_t>(starts[stratum + 1] - starts[stratum]), run);
  }
  tables.stratum_starts.assign(starts);
  std::transform(
      rows.begin(), rows.end(), tables.scores.allocate(rows.size()),
      [&](int row) { return scores[static_cast<std::size_t>(row)]; });
  return rows;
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

void calibrate(const Method& method, const Layout& layout, Span<double> scores,
               Span<int> strata, const std::vector<CodeColumn>& attributes,
               Tables<Sink>& tables, Run& run) {
  check_columns(attributes, layout);
  require(scores.size() < std::size_t{std::numeric_limits<int>::max()},
          "there are too many calibration rows");
  require(strata.empty() || strata.size() == scores.size(),
          "the strata do not fit the scores");

  store_codes(attributes, sort_rows(layout, scores, strata, tables, run),
              tables, run);
  store_groups(layout, tables, run);
  method.calibrate(Sample(layout, tables), tables, run);
}

}  // namespace afcp
