// Holds a calibrated method together with its tables.
#ifndef AFCP_CORE_FIT_H_
#define AFCP_CORE_FIT_H_

#include <memory>
#include <utility>

#include "core/layout.h"
#include "core/method.h"
#include "core/sample.h"
#include "core/tables.h"

namespace afcp {

// A method and its tables, for the length of one call. Threads may share it.
class Fit {
 public:
  Fit(std::unique_ptr<Method> method, Layout layout, const Tables<Span>& tables)
      : method_(std::move(method)),
        layout_(std::move(layout)),
        tables_(tables),
        sample_(layout_, tables) {}
  Fit(const Fit&) = delete;
  Fit& operator=(const Fit&) = delete;

  const Method& method() const { return *method_; }
  const Layout& layout() const { return layout_; }
  const Sample& sample() const { return sample_; }

  double marginal_threshold(std::size_t stratum) const {
    return method_->marginal_threshold(sample_, tables_, stratum);
  }

  std::unique_ptr<Judge> judge(std::size_t n_rows, Run& run) const {
    return method_->judge(sample_, tables_, n_rows, run);
  }

 private:
  std::unique_ptr<Method> method_;
  Layout layout_;
  Tables<Span> tables_;
  Sample sample_;
};

}  // namespace afcp

#endif  // AFCP_CORE_FIT_H_
