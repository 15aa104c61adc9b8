#ifndef AFCP_CORE_BUDGET_WALK_H_
#define AFCP_CORE_BUDGET_WALK_H_

#include <cstddef>
#include <vector>

#include "core/budget.h"
#include "core/run.h"
#include "core/sample.h"

namespace afcp {

// A family's groups, with the score at which each one's budget is spent. That
// is infinite if it has none, and minus infinity if it is never spent. Groups
// too small ever to spend theirs may be left out, and then have `unlisted`.
struct FamilyRecords {
  std::vector<int> keys;
  std::vector<int> sizes;
  std::vector<double> records;
  double unlisted = 0;
};

struct Walk {
  double everyone = 0;
  std::vector<FamilyRecords> families;
  std::vector<bool> missed;  // By row, in the order of the scores.
};

// Walks a stratum from its highest score down. A row is missed only if each of
// its groups can still afford it, and then each pays. vignette("how-it-works")
// has the definition.
Walk walk_budgets(const Budgets& budgets, const Sample& sample,
                  std::size_t stratum, Run& run);

}  // namespace afcp

#endif  // AFCP_CORE_BUDGET_WALK_H_
