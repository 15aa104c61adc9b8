// The rule of afcp_groups(): select each group that a binomial test flags.
#include "core/rule.h"

namespace afcp {
namespace {

// A verdict is 1 when the row's own group is flagged.
class FlaggedGroupRule final : public SelectionRule {
 public:
  explicit FlaggedGroupRule(const GroupTest& test) : test_(test) {}

  std::vector<int> judge(const std::vector<AttributeAudit>& audit,
                         const GroupCount& joining) const override {
    std::vector<int> verdicts;
    for (const AttributeAudit& groups : audit) {
      const std::size_t present = count_present(groups);
      for (const GroupCount& group : groups) {
        const std::size_t n_groups = present + (group.size == 0 ? 1 : 0);
        const bool flagged =
            test_.level >= 1 || adjusted_binomial_tail(test_, group + joining,
                                                       n_groups) < test_.level;
        verdicts.push_back(static_cast<int>(flagged));
      }
    }
    return verdicts;
  }

  void select(Span<int> verdicts, Selection& selected) const override {
    for (std::size_t attribute = 0; attribute < verdicts.size(); ++attribute) {
      if (verdicts[attribute] != 0) {
        selected.push_back(attribute);
      }
    }
  }

  std::vector<bool> can_matter(Span<int> /*lowest*/,
                               Span<int> highest) const override {
    std::vector<bool> is_flagged(highest.begin(), highest.end());
    return is_flagged;
  }

 private:
  GroupTest test_;
};

}  // namespace

std::unique_ptr<SelectionRule> flagged_group_rule(const GroupTest& test) {
  return std::make_unique<FlaggedGroupRule>(test);
}

}  // namespace afcp
