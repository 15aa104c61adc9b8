// The walk from the worst score to the best, in which groups spend their
// budgets.
#ifndef AFCP_CORE_BUDGET_PASS_H_
#define AFCP_CORE_BUDGET_PASS_H_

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

// Fills in the groups' records, and the missed rows. A row is missed only if
// each of its groups can still afford it, and then each pays. With
// `pays_for_all`, as confidence needs, the row that closes a group is paid for
// too. vignette("how-it-works") has the definition.
void pass_over_rows(const Sample& sample, std::size_t stratum,
                    bool pays_for_all, Walk& walk, Run& run);

}  // namespace afcp

#endif  // AFCP_CORE_BUDGET_PASS_H_
