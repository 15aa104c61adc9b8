// The method of marginal(): the walk with budgets, with everyone as its only
// group.
#ifndef AFCP_CORE_MARGINAL_METHOD_H_
#define AFCP_CORE_MARGINAL_METHOD_H_

#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

#include "core/budget_walk.h"
#include "core/method.h"

namespace afcp {

// Stores each stratum's marginal threshold and effective size.
void store_marginals(const Walker& walker, const std::vector<Group>& everyone,
                     Marginals<Sink>& marginals);

// It can read the tables of any method, unless weighted p-values are wanted.
class MarginalMethod final : public Method {
 public:
  MarginalMethod(double alpha, Budgets budgets)
      : Method(alpha), budgets_(std::move(budgets)) {}

  const Budgets& budgets() const { return budgets_; }

  StateUse state_use() const override { return StateUse::kNone; }
  bool reads_groups() const override { return false; }
  void calibrate(const Sample& sample, Tables<Sink>& tables,
                 Run& run) const override;
  std::unique_ptr<Judge> judge(const Sample& sample, const Tables<Span>& tables,
                               std::size_t n_rows, Run& run) const override;

 private:
  Budgets budgets_;
};

}  // namespace afcp

#endif  // AFCP_CORE_MARGINAL_METHOD_H_
