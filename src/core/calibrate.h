#ifndef AFCP_CORE_CALIBRATE_H_
#define AFCP_CORE_CALIBRATE_H_

#include <vector>

#include "core/code_column.h"
#include "core/layout.h"
#include "core/method.h"
#include "core/run.h"
#include "core/sink.h"
#include "core/tables.h"

namespace afcp {

// Does all the sorting and auditing that prediction relies on. `strata` gives
// each row's stratum from 0, and may be empty when there is only one. A table
// that the method does not need is left alone.
void calibrate(const Method& method, const Layout& layout, Span<double> scores,
               Span<int> strata, const std::vector<CodeColumn>& attributes,
               Tables<Sink>& tables, Run& run);

}  // namespace afcp

#endif  // AFCP_CORE_CALIBRATE_H_
