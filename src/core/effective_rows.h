// How many independent rows of equal weight a group's rows are worth.
#ifndef AFCP_CORE_EFFECTIVE_ROWS_H_
#define AFCP_CORE_EFFECTIVE_ROWS_H_

#include <cstddef>
#include <vector>

#include "core/keys.h"
#include "core/sample.h"

namespace afcp {

struct GroupSize {
  int n_rows = 0;
  double weight = 0;
  double unit = 1;  // The weight of one effective row.

  double effective() const { return weight / unit; }
};

// A cluster's totals so far.
struct ClusterTotals {
  double weight = 0;
  double error = 0;
};

// Measures the groups of one stratum. With equal weights and no clusters, a
// group's effective size is its number of rows. vignette("how-it-works") has
// the formulas.
class EffectiveRows {
 public:
  // `alpha` tells which rows count as missed, in estimating how far heavy rows
  // miss more, and how far the rows of a cluster miss together. `scratch` is
  // all zeros between calls.
  EffectiveRows(const Sample& sample, std::size_t stratum, double alpha,
                std::vector<ClusterTotals>& scratch);

  // Whether every row counts as exactly one.
  bool are_plain() const {
    return sample_.weights(stratum_).are_equal() && rho_ == 0;
  }

  GroupSize everyone() const { return everyone_; }

  // The groups that have rows.
  TallyOf<GroupSize> tally(const Selection& attributes);

 private:
  void order_by_cluster();

  const Sample& sample_;
  std::size_t stratum_;
  double kappa_ = 1;
  double rho_ = 0;
  GroupSize everyone_;

  // If rho is above 0, copies of the rows in which each cluster's lie together.
  // They are made when a tally first needs them.
  std::vector<std::size_t> order_;
  std::vector<int> clusters_;
  std::vector<double> weights_;
  std::vector<std::vector<int>> codes_;
};

}  // namespace afcp

#endif  // AFCP_CORE_EFFECTIVE_ROWS_H_
