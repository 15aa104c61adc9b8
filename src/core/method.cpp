#include "core/method.h"

namespace afcp {
namespace {

class NoSelection final : public SelectionRule {
 public:
  std::vector<int> judge(const std::vector<AttributeAudit>& audit,
                         State /*state*/) const override {
    std::size_t n_codes = 0;
    for (const AttributeAudit& groups : audit) {
      n_codes += groups.size();
    }
    return std::vector<int>(n_codes);
  }

  void select(Span<int> /*verdicts*/, Selection& /*selected*/) const override {}

  std::vector<bool> can_matter(Span<int> lowest,
                               Span<int> /*highest*/) const override {
    return std::vector<bool>(lowest.size());
  }
};

}  // namespace

Method make_method(const std::string& name, const GroupTest& test,
                   std::size_t max_attributes, bool tight) {
  require(test.alpha > 0 && test.alpha < 1, "alpha is out of range");
  if (name == "marginal") {
    return {test, Cells::kJoint, std::make_unique<NoSelection>()};
  }
  if (name == "partial_equalized") {
    return {test, Cells::kSingles, nullptr};
  }
  if (name == "exhaustive") {
    return {test, Cells::kJoint, nullptr};
  }
  if (name == "afcp") {
    return {test, tight ? Cells::kJoint : Cells::kSubsets,
            worst_group_rule(test, max_attributes)};
  }
  require(name == "afcp_groups", "the method is unknown");
  return {test, Cells::kEmptyAndSingles, flagged_group_rule(test)};
}

}  // namespace afcp
