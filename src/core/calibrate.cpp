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

namespace afcp {
namespace {

struct ScoredRow {
  double score;
  std::size_t row;
};

// Orders the rows by stratum and descending score, and stores their scores.
std::vector<ScoredRow> sort_rows(const Layout& layout, Span<double> scores,
                                 Span<int> strata, Tables<Owned>& tables,
                                 Run& run) {
  std::vector<ScoredRow> rows(scores.size());
  tables.stratum_starts = counting_sort(
      rows.size(), layout.n_strata(),
      [&](std::size_t row) { return strata.empty() ? 0 : strata[row]; },
      [&](std::size_t row, std::size_t place) {
        require(!std::isnan(scores[row]), "a score is missing");
        rows[place] = {scores[row], row};
      });
  for (std::size_t stratum = 0; stratum < layout.n_strata(); ++stratum) {
    std::sort(rows.begin() + tables.stratum_starts[stratum],
              rows.begin() + tables.stratum_starts[stratum + 1],
              [](const ScoredRow& a, const ScoredRow& b) {
                return a.score > b.score;
              });
    run.poll();
  }
  tables.scores.reserve(rows.size());
  for (const ScoredRow& row : rows) {
    tables.scores.push_back(row.score);
  }
  return rows;
}

void store_codes(const CodeColumn& column, const std::vector<ScoredRow>& rows,
                 Tables<Owned>& tables) {
  std::vector<int> codes(rows.size());
  column.for_each({0, rows.size()},
                  [&](std::size_t row, int code) { codes[row] = code; });
  for (const ScoredRow& row : rows) {
    tables.codes.push_back(codes[row.row]);
  }
}

void store_groups(const Layout& layout, std::size_t attribute,
                  Tables<Owned>& tables) {
  const std::size_t column = attribute * tables.scores.size();
  for (std::size_t stratum = 0; stratum < layout.n_strata(); ++stratum) {
    const int start = tables.stratum_starts[stratum];
    const auto first = static_cast<std::size_t>(start);
    const std::vector<int> starts = counting_sort(
        static_cast<std::size_t>(tables.stratum_starts[stratum + 1] - start),
        layout.n_codes(attribute),
        [&](std::size_t i) { return tables.codes[column + first + i]; },
        [&](std::size_t i, std::size_t place) {
          tables.group_scores[column + first + place] =
              tables.scores[first + i];
        });
    for (std::size_t code = 0; code < layout.n_codes(attribute); ++code) {
      const std::size_t slot = layout.slot(stratum, attribute, code);
      tables.group_starts[slot] = start + starts[code];
      tables.group_sizes[slot] = starts[code + 1] - starts[code];
    }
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

Tables<Owned> calibrate(const Method& method, const Layout& layout,
                        Span<double> scores, Span<int> strata,
                        const std::vector<CodeColumn>& attributes, Run& run) {
  check_columns(attributes, layout);
  require(scores.size() < std::size_t{std::numeric_limits<int>::max()},
          "there are too many calibration rows");
  require(strata.empty() || strata.size() == scores.size(),
          "the strata do not fit the scores");

  Tables<Owned> tables;
  const std::vector<ScoredRow> rows =
      sort_rows(layout, scores, strata, tables, run);
  tables.codes.reserve(rows.size() * attributes.size());
  tables.group_scores.resize(rows.size() * attributes.size());
  tables.group_starts.resize(layout.n_slots());
  tables.group_sizes.resize(layout.n_slots());
  for (std::size_t attribute = 0; attribute < attributes.size(); ++attribute) {
    store_codes(attributes[attribute], rows, tables);
    store_groups(layout, attribute, tables);
    run.poll();
  }

  const Sample sample(layout, tables);
  if (method.rule) {
    tables.verdicts = tabulate_verdicts(method, sample, run);
  }
  if (method.needs_all_jointly() && attributes.size() > 1) {
    Selection all(attributes.size());
    std::iota(all.begin(), all.end(), std::size_t{0});
    tables.joint = partition_sample(sample, all);
  }
  return tables;
}

}  // namespace afcp
