// The scores of labels, for calibration rows and new rows alike.

#ifndef AFCP_CORE_LABEL_SCORES_H_
#define AFCP_CORE_LABEL_SCORES_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "core/grid.h"
#include "core/label_order.h"
#include "core/predictions.h"
#include "core/run.h"
#include "core/span.h"

namespace afcp {

enum class ScoreKind : std::uint8_t {
  kAsGiven,  // Precomputed scores, or an anomaly score as the only label.
  kLac,
  kAps,
  kRaps,
  kSaps,
  kOrdinal
};

ScoreKind score_kind(const std::string& name);

struct Score {
  ScoreKind kind;
  double penalty;  // raps
  double free;     // raps
  double weight;   // saps
};

struct ScoreInput {
  Score score;
  Predictions predictions;
  Span<double> u;  // One a row, or empty for 0 throughout.

  std::size_t n_rows() const { return predictions.n_rows; }
  std::size_t n_labels() const { return predictions.labels.size(); }
};

// Scores every label, a block at a time. Calibration and prediction both come
// through here, so equal inputs give equal scores to the last bit. Each thread
// has its own.
class Scorer {
 public:
  Scorer(const ScoreInput& input, BadRows& bad);

  // The result is good until the next call.
  const Grid<double>& score(const Block& block);

  // Of the last block, to within rounding.
  double prediction(std::size_t label, std::size_t i) const {
    return input_.score.kind == ScoreKind::kLac ? 1 - scores_[label][i]
                                                : p_[label][i];
  }

 private:
  void find_top(std::size_t count);
  void score_label(std::size_t label, const double* u, std::size_t count);

  const ScoreInput& input_;
  BadRows& bad_;
  Grid<double> p_;
  Grid<double> scores_;
  LabelOrder order_;
  std::vector<double> top_;  // Each row's largest probability.
};

// Fills a column-major matrix of rows by labels.
void score_all_labels(const ScoreInput& input, double* scores, BadRows& bad,
                      Run& run);

// Gives each row's likeliest label, counted from 1: the first, if several tie.
void find_likeliest(const ScoreInput& input, int* labels, BadRows& bad,
                    Run& run);

// Gives each row's score and prediction for its own label, counted from 0.
void score_true_labels(const ScoreInput& input, Span<int> labels,
                       double* scores, double* predictions, BadRows& bad,
                       Run& run);

}  // namespace afcp

#endif  // AFCP_CORE_LABEL_SCORES_H_
