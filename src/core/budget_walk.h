// The walk from the worst score to the best, in which groups spend their
// budgets.
#ifndef AFCP_CORE_BUDGET_WALK_H_
#define AFCP_CORE_BUDGET_WALK_H_

#include <cstddef>
#include <vector>

#include "core/budget.h"
#include "core/confidence.h"
#include "core/effective_rows.h"
#include "core/run.h"
#include "core/sample.h"

namespace afcp {

struct Group {
  Budget budget;
  GroupSize size;
  Limits limits;

  // The score at which its budget is spent. That is infinite if it has none,
  // and minus infinity if it is never spent.
  double record;

  Group(const Budget& budget, const GroupSize& size, const Certifier& certifier)
      : budget(budget),
        size(size),
        limits(certifier.limits(budget, size.effective())),
        record(limits.spent < 0 ? kInfinity : -kInfinity) {}
};

// Groups too small ever to spend their budgets may be left out.
struct Family {
  Selection attributes;
  std::vector<int> keys;
  std::vector<Group> groups;
  std::size_t n_groups = 0;  // That have rows, listed or not.
  double unlisted = 0;       // The record of any other group.

  const int* key(std::size_t place) const {
    return &keys[place * attributes.size()];
  }
};

struct Walk {
  Group everyone;
  std::vector<Family> families;
  std::vector<std::size_t> missed;  // The rows, in the order of the scores.
};

// Walks a sample's strata. A row is missed only if each of its groups can still
// afford it, and then each pays. With confidence, the row that closes a group
// is paid for too. vignette("how-it-works") has the definition.
class Walker {
 public:
  Walker(const Budgets& budgets, const Sample& sample, Run& run);

  const Budgets& budgets() const { return budgets_; }
  const Sample& sample() const { return sample_; }
  Run& run() const { return run_; }
  const Certifier& certifier() const { return certifier_; }
  const EffectiveRows& rows(std::size_t stratum) const {
    return rows_[stratum];
  }

  Walk walk_all_groups(std::size_t stratum);

  // Everyone's record in this walk is the marginal threshold.
  Walk walk_everyone(std::size_t stratum) const;

  // How many rows marginal() misses. With confidence that can be more than in
  // walk_everyone(), as marginal() has fewer groups to certify.
  std::size_t count_marginal_misses(std::size_t stratum) const;

  // Walks each of an attribute's groups as if it were everyone.
  Family walk_apart(std::size_t stratum, std::size_t attribute);

 private:
  std::size_t count_certifiable();
  Family list_groups(std::size_t stratum, std::size_t family);
  Walk start(std::size_t stratum, const Certifier& certifier) const;
  Walk finish(std::size_t stratum, Walk walk) const;

  const Budgets& budgets_;
  const Sample& sample_;
  Run& run_;
  std::vector<EffectiveRows> rows_;
  Certifier certifier_;
};

}  // namespace afcp

#endif  // AFCP_CORE_BUDGET_WALK_H_
