// What a rule that selects attributes must provide.
#ifndef AFCP_CORE_RULE_H_
#define AFCP_CORE_RULE_H_

#include <cstddef>
#include <memory>
#include <vector>

#include "core/audit.h"
#include "core/layout.h"
#include "core/span.h"

namespace afcp {

// Chooses the attributes to protect. A new row changes one group of each
// attribute, by one, so a rule can settle at calibration a verdict for every
// attribute, code and state, and only combine verdicts later.
class SelectionRule {
 public:
  virtual ~SelectionRule() = default;

  // For each slot in turn, the verdict of a row in it. `joining` is what the
  // row adds to its groups: nothing, if the audit has counted it.
  virtual std::vector<int> judge(const std::vector<AttributeAudit>& audit,
                                 const GroupCount& joining) const = 0;

  // Appends the attributes selected, given a row's verdict for each.
  virtual void select(Span<int> verdicts, Selection& selected) const = 0;

  // Given the range of each attribute's verdicts among some rows, whether the
  // attribute can be selected for any of them, or change what is. `true` is
  // always safe; `false` lets more rows share a plan.
  virtual std::vector<bool> can_matter(Span<int> lowest,
                                       Span<int> highest) const = 0;
};

// The paper's rule: the attributes whose worst groups have the highest miss
// rates, for as long as a t-test finds those rates above alpha.
std::unique_ptr<SelectionRule> worst_group_rule(const GroupTest& test,
                                                std::size_t max_attributes);

// Every attribute for which the row's own group fails a binomial test.
std::unique_ptr<SelectionRule> flagged_group_rule(const GroupTest& test);

}  // namespace afcp

#endif  // AFCP_CORE_RULE_H_
