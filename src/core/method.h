// What every calibration method must provide.
#ifndef AFCP_CORE_METHOD_H_
#define AFCP_CORE_METHOD_H_

#include <cstddef>
#include <memory>
#include <vector>

#include "core/plan.h"
#include "core/report.h"
#include "core/run.h"
#include "core/sample.h"
#include "core/sink.h"
#include "core/tables.h"

namespace afcp {

// Applies a calibrated method to new rows. Each thread has its own.
class Judge {
 public:
  virtual ~Judge() = default;

  // Fills in the thresholds and what is selected, and the cells if wanted.
  virtual void plan(const Profile& profile, Plan& plan) = 0;

  // Given the codes that some rows have for each attribute, the attributes
  // that can change one of their plans. All of them is always a safe answer.
  virtual Selection deciding(const std::vector<Span<int>>& codes) const = 0;

  // A stratum's thresholds, written out. It stops, and returns false, rather
  // than list more than `most` keys in one look-up.
  virtual bool list(std::size_t stratum, std::size_t most,
                    std::vector<Lookup>& lookups) = 0;

  virtual Report report(std::size_t stratum) = 0;
};

// Anything that turns calibration scores into thresholds.
class Method {
 public:
  explicit Method(double alpha) : alpha_(alpha) {
    require(alpha > 0 && alpha < 1, "alpha is out of range");
  }
  virtual ~Method() = default;

  double alpha() const { return alpha_; }
  virtual StateUse state_use() const = 0;
  virtual bool reads_groups() const { return true; }

  // Whether it reads each group's sorted scores, through the sample's slots.
  virtual bool needs_slots() const { return false; }

  // The walk with budgets stores it. Elsewhere it is an order statistic.
  double marginal_threshold(const Sample& sample, const Tables<Span>& tables,
                            std::size_t stratum) const {
    const Span<double> stored = tables.marginals.thresholds;
    return stored.empty() ? sample.stratum(stratum).threshold(alpha_)
                          : stored.slice(stratum, 1)[0];
  }

  // Fills the method's own tables.
  virtual void calibrate(const Sample& sample, Tables<Sink>& tables,
                         Run& run) const = 0;

  // `n_rows` is about how many plans will be asked for. The arguments, and the
  // method, must outlive the result.
  virtual std::unique_ptr<Judge> judge(const Sample& sample,
                                       const Tables<Span>& tables,
                                       std::size_t n_rows, Run& run) const = 0;

 private:
  double alpha_;
};

}  // namespace afcp

#endif  // AFCP_CORE_METHOD_H_
