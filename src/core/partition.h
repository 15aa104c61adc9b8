// Splits calibration rows into the cells of several attributes.
#ifndef AFCP_CORE_PARTITION_H_
#define AFCP_CORE_PARTITION_H_

#include "core/cell.h"
#include "core/layout.h"
#include "core/sample.h"
#include "core/tables.h"

namespace afcp {

// Splits a stratum by `attributes`, and appends its cells to `cells`.
void partition_stratum(const Sample& sample, std::size_t stratum,
                       const Selection& attributes, Partition<Owned>& cells);

// The cell of `profile` in its stratum's partition by `attributes`. It is empty
// when no calibration row agrees with the profile.
Cell find_cell(const Partition<Span>& partition, const Selection& attributes,
               const Profile& profile);

Cell cell_at(const Partition<Span>& partition, std::size_t place);

}  // namespace afcp

#endif  // AFCP_CORE_PARTITION_H_
