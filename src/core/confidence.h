// Turns a group's budget into the limits that the walk applies, with or without
// confidence.
#ifndef AFCP_CORE_CONFIDENCE_H_
#define AFCP_CORE_CONFIDENCE_H_

#include <cstddef>

#include "core/budget.h"

namespace afcp {

// In effective rows. A group closes once its misses pass `most`, and records
// the score at which they pass `spent`.
struct Limits {
  double most;
  double spent;
  bool is_certified = false;
};

// Shares the chance of failure equally among `n_groups`: everyone, and the
// promised groups that are not small, in all the strata.
class Certifier {
 public:
  Certifier(const Confidence& confidence, std::size_t n_groups)
      : confidence_(confidence), n_groups_(static_cast<double>(n_groups)) {}

  bool is_asked() const { return confidence_.level > 0; }
  double delta() const { return (1 - confidence_.level) / n_groups_; }

  // For a group of `n` effective rows.
  Limits limits(const Budget& budget, double n) const;

  // The effective rows that a group which now has `n` needs to be certified.
  double rows_needed(const Budget& budget, double n) const;

  // The coverage that holds with confidence, if the walk closes a group of `n`
  // at the first row after `misses`.
  double lower_bound(double n, double misses) const {
    return confidence_.beta_quantile(delta(), n - misses, misses + 1);
  }

 private:
  double certified_limit(double alpha, double n) const;

  Confidence confidence_;
  double n_groups_;
};

}  // namespace afcp

#endif  // AFCP_CORE_CONFIDENCE_H_
