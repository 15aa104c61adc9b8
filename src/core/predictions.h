// A view of a model's predictions, with a column for each label.

#ifndef AFCP_CORE_PREDICTIONS_H_
#define AFCP_CORE_PREDICTIONS_H_

#include <cstddef>
#include <mutex>
#include <vector>

#include "core/grid.h"
#include "core/run.h"

namespace afcp {

// One label's predictions, read in place.
struct LabelColumn {
  const double* values = nullptr;  // Null: 0 in every row.
  bool complement = false;         // The label has 1 minus the values.
};

struct Predictions {
  std::size_t n_rows;
  std::vector<LabelColumn> labels;
};

// The rows whose results mean nothing, in no particular order.
class BadRows {
 public:
  void add(std::size_t row, bool is_missing) {
    const std::lock_guard<std::mutex> lock(mutex_);
    (is_missing ? missing_ : invalid_).push_back(row);
  }
  const std::vector<std::size_t>& missing() const { return missing_; }
  const std::vector<std::size_t>& invalid() const { return invalid_; }

 private:
  std::mutex mutex_;
  std::vector<std::size_t> missing_;
  std::vector<std::size_t> invalid_;  // They are not probabilities.
};

// These check a block as they copy it. Whatever the input holds, they leave no
// NaN in `out`, and probabilities lie between 0 and about 1.
void read_probabilities(const Predictions& predictions, const Block& block,
                        Grid<double>& out, BadRows& bad);
// As 1 minus each probability.
void read_complements(const Predictions& predictions, const Block& block,
                      Grid<double>& out, BadRows& bad);
void read_scores(const Predictions& predictions, const Block& block,
                 Grid<double>& out, BadRows& bad);

}  // namespace afcp

#endif  // AFCP_CORE_PREDICTIONS_H_
