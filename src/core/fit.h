#ifndef AFCP_CORE_FIT_H_
#define AFCP_CORE_FIT_H_

#include <map>
#include <mutex>
#include <utility>

#include "core/layout.h"
#include "core/method.h"
#include "core/partition.h"
#include "core/sample.h"
#include "core/tables.h"

namespace afcp {

// A method and its tables, for the length of one call. Threads may share it.
class Fit {
 public:
  Fit(Method method, Layout layout, const Tables<Span>& tables)
      : method_(std::move(method)),
        layout_(std::move(layout)),
        sample_(layout_, tables),
        verdicts_(tables.verdicts),
        joint_(tables.joint) {
    require(
        !method_.rule || verdicts_.size() == layout_.n_slots() * kStateCount,
        "the verdicts do not fit the groups");
  }

  const Method& method() const { return method_; }
  const Layout& layout() const { return layout_; }
  const Sample& sample() const { return sample_; }

  double marginal_threshold(std::size_t stratum) const {
    return sample_.stratum(stratum).threshold(method_.alpha());
  }

  // One for each state.
  const int* verdicts(std::size_t slot) const {
    return &verdicts_[slot * kStateCount];
  }

  // The sets of attributes that a rule can select are too many to tabulate, so
  // each is split into cells when a row first needs it.
  Partition<Span> partition(const Selection& attributes) const {
    if (method_.needs_all_jointly()) {
      return joint_;
    }
    const std::lock_guard<std::mutex> lock(mutex_);
    auto built = built_.find(attributes);
    if (built == built_.end()) {
      built = built_.emplace(attributes, partition_sample(sample_, attributes))
                  .first;
    }
    return {built->second.keys, built->second.starts, built->second.scores};
  }

 private:
  Method method_;
  Layout layout_;
  Sample sample_;
  Span<int> verdicts_;
  Partition<Span> joint_;
  mutable std::mutex mutex_;
  mutable std::map<Selection, Partition<Owned>> built_;
};

}  // namespace afcp

#endif  // AFCP_CORE_FIT_H_
