// The method of equalized(), in which every group has a budget of misses.
#ifndef AFCP_CORE_BUDGET_METHOD_H_
#define AFCP_CORE_BUDGET_METHOD_H_

#include <cstddef>
#include <memory>
#include <utility>

#include "core/budget.h"
#include "core/method.h"

namespace afcp {

// Gives each group a budget of misses. A row's threshold is the highest score
// at which one of its groups' budgets is spent.
class BudgetMethod final : public Method {
 public:
  // Unless `tight`, no threshold is below the marginal one.
  BudgetMethod(double alpha, Budgets budgets, bool tight)
      : Method(alpha), budgets_(std::move(budgets)), tight_(tight) {}

  const Budgets& budgets() const { return budgets_; }
  bool tight() const { return tight_; }

  StateUse state_use() const override { return StateUse::kNone; }
  void calibrate(const Sample& sample, Tables<Sink>& tables,
                 Run& run) const override;
  std::unique_ptr<Judge> judge(const Sample& sample, const Tables<Span>& tables,
                               std::size_t n_rows, Run& run) const override;

 private:
  void check_families(const Layout& layout) const;

  Budgets budgets_;
  bool tight_;
};

}  // namespace afcp

#endif  // AFCP_CORE_BUDGET_METHOD_H_
