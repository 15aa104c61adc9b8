// The table of methods: from a fit's settings to the rule that they name.
#include <cmath>

#include "convert.h"
#include "core/budget_method.h"
#include "core/cell_method.h"

namespace afcp {
namespace {

double t_above(double statistic, double degrees_of_freedom) {
  return R::pt(statistic, degrees_of_freedom, 0, 0);
}

double binomial_at_least(double successes, double trials, double rate) {
  return R::pbinom(successes - 1, trials, rate, 0, 0);
}

template <typename T>
std::vector<Span<T>> as_spans(SEXP list) {
  require(TYPEOF(list) == VECSXP, "a part is not a list");
  std::vector<Span<T>> spans;
  for (R_xlen_t i = 0; i < XLENGTH(list); ++i) {
    spans.push_back(as_span<T>(VECTOR_ELT(list, i)));
  }
  return spans;
}

Budgets as_budgets(SEXP budgets, double alpha) {
  std::vector<Selection> families;
  for (const Span<int>& places : as_spans<int>(field(budgets, "families"))) {
    Selection& family = families.emplace_back();
    for (const int place : places) {
      family.push_back(static_cast<std::size_t>(place) - 1);
    }
  }
  const auto slack = scalar<double>(budgets, "slack");
  const std::vector<Span<double>> alphas =
      as_spans<double>(field(budgets, "group_alphas"));
  require(slack >= 0, "the slack is negative");
  for (const Span<double>& own : alphas) {
    for (const double rate : own) {
      require(std::isnan(rate) || (rate > 0 && rate < 1),
              "a group's alpha is out of range");
    }
  }
  return {alpha,
          slack,
          count(budgets, "min_size"),
          families,
          count(budgets, "n_promised"),
          alphas};
}

}  // namespace

GroupTest as_test(SEXP settings) {
  return {scalar<double>(settings, "alpha"),
          scalar<double>(settings, "test_level"),
          {t_above, binomial_at_least}};
}

std::unique_ptr<Method> as_method(SEXP settings) {
  const auto name = scalar<std::string>(settings, "method");
  const auto tight = scalar<bool>(settings, "tight");
  const GroupTest test = as_test(settings);
  if (name == "marginal") {
    return std::make_unique<CellMethod>(test.alpha, Cells::kEmpty);
  }
  if (name == "partial_equalized") {
    return std::make_unique<CellMethod>(test.alpha, Cells::kSingles);
  }
  if (name == "exhaustive") {
    return std::make_unique<CellMethod>(test.alpha, Cells::kJoint);
  }
  if (name == "afcp") {
    return std::make_unique<CellMethod>(
        test.alpha, tight ? Cells::kJoint : Cells::kSubsets,
        worst_group_rule(test, count(settings, "max_attributes")));
  }
  if (name == "afcp_groups") {
    return std::make_unique<CellMethod>(test.alpha, Cells::kEmptyAndSingles,
                                        flagged_group_rule(test));
  }
  require(name == "equalized", "the method is unknown");
  return std::make_unique<BudgetMethod>(
      as_budgets(field(settings, "budgets"), test.alpha), tight);
}

}  // namespace afcp
