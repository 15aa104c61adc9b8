#ifndef AFCP_CORE_SELECTOR_H_
#define AFCP_CORE_SELECTOR_H_

#include <array>
#include <map>
#include <vector>

#include "core/audit.h"
#include "core/cell.h"
#include "core/fit.h"
#include "core/run.h"

namespace afcp {

template <typename T>
using ByState = std::array<T, kStateCount>;

// Applies a fit's method to one profile at a time: first the attributes, then
// their cells. Each thread has its own.
class Selector {
 public:
  Selector(const Fit& fit, Run& run);

  // The result is good until the next call.
  const ByState<Selection>& select(const Profile& profile);

  // Appends the cells that `selected` stands for.
  void append_cells(const Selection& selected, const Profile& profile,
                    std::vector<Cell>& cells);

 private:
  Cell cell(const Selection& attributes, const Profile& profile);
  Cell group(std::size_t attribute, const Profile& profile) const;

  const Fit& fit_;
  Run& run_;
  ByState<std::vector<int>> verdicts_;
  ByState<Selection> selected_;
  Selection subset_;
  std::map<Selection, Partition<Span>> partitions_;  // Spares the fit's lock.
};

}  // namespace afcp

#endif  // AFCP_CORE_SELECTOR_H_
