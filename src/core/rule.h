#ifndef AFCP_CORE_RULE_H_
#define AFCP_CORE_RULE_H_

#include <cstddef>
#include <memory>
#include <vector>

#include "core/audit.h"
#include "core/layout.h"
#include "core/span.h"

namespace afcp {

// Upper tails, which the caller lends so that the core needs no R header.
struct Distributions {
  double (*t_above)(double statistic, double degrees_of_freedom);
  double (*binomial_at_least)(double successes, double trials, double rate);
};

struct GroupTest {
  double alpha;
  double level;  // 1 skips the test.
  Distributions tails;
};

// Chooses the attributes to protect. A new row changes one group of each
// attribute, by one, so a rule can settle at calibration a verdict for every
// attribute, code and state, and only combine verdicts later.
class SelectionRule {
 public:
  virtual ~SelectionRule() = default;

  // For each attribute and code in turn, the verdict when the new row has that
  // code and its candidate is in `state`.
  virtual std::vector<int> judge(const std::vector<AttributeAudit>& audit,
                                 State state) const = 0;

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

// The binomial tail, times the number of groups that the attribute has.
double adjusted_binomial_tail(const GroupTest& test, const GroupCount& group,
                              std::size_t n_groups);

}  // namespace afcp

#endif  // AFCP_CORE_RULE_H_
