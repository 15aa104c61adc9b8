#ifndef AFCP_CORE_METHOD_H_
#define AFCP_CORE_METHOD_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>

#include "core/rule.h"

namespace afcp {

// Which cells a selection of attributes stands for.
enum class Cells : std::uint8_t {
  kJoint,            // All of them together.
  kSingles,          // Each one alone.
  kEmptyAndSingles,  // Each one alone, and the whole stratum.
  kSubsets           // Every subset; and a row's candidates share their cells.
};

struct Method {
  GroupTest test;
  Cells cells;
  std::unique_ptr<SelectionRule> rule;  // Null: all attributes, always.

  double alpha() const { return test.alpha; }
  bool needs_all_jointly() const { return !rule && cells == Cells::kJoint; }
};

// `name` is that of the R function.
Method make_method(const std::string& name, const GroupTest& test,
                   std::size_t max_attributes, bool tight);

}  // namespace afcp

#endif  // AFCP_CORE_METHOD_H_
