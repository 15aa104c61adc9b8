#include "core/calibrate.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <numeric>

#include "core/audit.h"
#include "core/counting_sort.h"
#include "core/partition.h"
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

void store_groups(const Layout& layout, Tables<Sink>& tables, Run& run) {
  double* const group_scores =
      tables.group_scores.allocate(tables.codes.size());
  int* const group_starts = tables.group_starts.allocate(layout.n_slots());
  int* const group_sizes = tables.group_sizes.allocate(layout.n_slots());
  for (std::size_t attribute = 0; attribute < layout.n_attributes();
       ++attribute) {
    const std::size_t column = attribute * tables.scores.size();
    for (std::size_t stratum = 0; stratum < layout.n_strata(); ++stratum) {
      const int start = tables.stratum_starts[stratum];
      const auto first = static_cast<std::size_t>(start);
      const std::vector<int> starts = counting_sort(
          static_cast<std::size_t>(tables.stratum_starts[stratum + 1] - start),
          layout.n_codes(attribute),
          [&](std::size_t i) { return tables.codes[column + first + i]; },
          [&](std::size_t i, std::size_t place) {
            group_scores[column + first + place] = tables.scores[first + i];
          });
      for (std::size_t code = 0; code < layout.n_codes(attribute); ++code) {
        const std::size_t slot = layout.slot(stratum, attribute, code);
        group_starts[slot] = start + starts[code];
        group_sizes[slot] = starts[code + 1] - starts[code];
      }
    }
    run.poll();
  }
}

std::vector<int> tabulate_verdicts(const Method& method, const Sample& sample,
                                   Run& run) {
  const Layout& layout = sample.layout();
  std::vector<int> table(layout.n_slots() * kStateCount);
  for (std::size_t stratum = 0; stratum < layout.n_strata(); ++stratum) {
    for (const State state : kStates) {
      std::size_t slot = layout.slot(stratum, 0, 0);
      for (const int verdict : method.rule->judge(
               audit_state(sample, stratum, method.alpha(), state), state)) {
        table[slot++ * kStateCount + state] = verdict;
      }
      run.poll();
    }
  }
  return table;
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

  const Sample sample(layout, tables);
  if (method.rule) {
    tables.verdicts.assign(tabulate_verdicts(method, sample, run));
  }
  if (method.needs_all_jointly() && attributes.size() > 1) {
    Selection all(attributes.size());
    std::iota(all.begin(), all.end(), std::size_t{0});
    const Partition<Owned> joint = partition_sample(sample, all);
    tables.joint.keys.assign(joint.keys);
    tables.joint.starts.assign(joint.starts);
    tables.joint.scores.assign(joint.scores);
  }
}

}  // namespace afcp
