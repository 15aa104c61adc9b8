// The methods that compare a new row with cells of calibration rows.
#ifndef AFCP_CORE_CELL_METHOD_H_
#define AFCP_CORE_CELL_METHOD_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>

#include "core/method.h"
#include "core/rule.h"

namespace afcp {

// Which cells a selection of attributes stands for.
enum class Cells : std::uint8_t {
  kJoint,            // All of them together.
  kSingles,          // Each one alone.
  kEmptyAndSingles,  // Each one alone, and the whole stratum.
  kSubsets           // Every subset; and a row's candidates share their cells.
};

// A method that keeps a candidate when any of its cells does.
class CellMethod final : public Method {
 public:
  // With no rule, all the attributes are always selected.
  CellMethod(double alpha, Cells cells,
             std::unique_ptr<SelectionRule> rule = nullptr)
      : Method(alpha), cells_(cells), rule_(std::move(rule)) {}

  Cells cells() const { return cells_; }
  const SelectionRule* rule() const { return rule_.get(); }
  bool needs_all_jointly() const { return !rule_ && cells_ == Cells::kJoint; }

  StateUse state_use() const override;
  bool needs_slots() const override { return true; }
  void calibrate(const Sample& sample, Tables<Sink>& tables,
                 Run& run) const override;
  std::unique_ptr<Judge> judge(const Sample& sample, const Tables<Span>& tables,
                               std::size_t n_rows, Run& run) const override;

 private:
  Cells cells_;
  std::unique_ptr<SelectionRule> rule_;
};

}  // namespace afcp

#endif  // AFCP_CORE_CELL_METHOD_H_
