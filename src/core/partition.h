#ifndef AFCP_CORE_PARTITION_H_
#define AFCP_CORE_PARTITION_H_

#include "core/cell.h"
#include "core/layout.h"
#include "core/sample.h"
#include "core/tables.h"

namespace afcp {

// Splits the sample by `attributes`. A key is the list of codes itself, so it
// cannot overflow or collide.
Partition<Owned> partition_sample(const Sample& sample,
                                  const Selection& attributes);

// The cell of `profile` in the partition by `attributes`. It is empty when no
// calibration row agrees with the profile.
Cell find_cell(const Partition<Span>& partition, const Selection& attributes,
               const Profile& profile);

}  // namespace afcp

#endif  // AFCP_CORE_PARTITION_H_
