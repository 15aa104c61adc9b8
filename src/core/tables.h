#ifndef AFCP_CORE_TABLES_H_
#define AFCP_CORE_TABLES_H_

#include <vector>

#include "core/span.h"

namespace afcp {

template <typename T>
using Owned = std::vector<T>;

// Calibration rows split into the cells of several attributes.
template <template <typename> class Array>
struct Partition {
  Array<int> keys;       // For each cell in order: its stratum, then its codes.
  Array<int> starts;     // Where each cell begins in `scores`, and the end.
  Array<double> scores;  // Descending within a cell.
};

// All that calibration leaves behind. It is written as Tables<Sink>, kept in
// R vectors, and read in place as Tables<Span>. This is the format of a saved
// fit: a change to it needs a new format version.
template <template <typename> class Array>
struct Tables {
  Array<double> scores;       // By stratum, and descending within one.
  Array<int> stratum_starts;  // Where each stratum begins, and the end.
  Array<int> codes;           // Rows by attributes, in the order of `scores`.

  Array<double> group_scores;  // For each attribute, the scores by group.
  Array<int> group_starts;     // By slot: the start in the attribute's scores.
  Array<int> group_sizes;      // By slot.

  Array<int> verdicts;  // By slot and state, in the selection rule's own terms.

  Partition<Array> joint;  // Empty unless every row needs all attributes.
};

// Calls visit(name, array) for each array.
template <typename AnyTables, typename Visit>
void for_each_table(AnyTables& tables, Visit visit) {
  visit("scores", tables.scores);
  visit("stratum_starts", tables.stratum_starts);
  visit("codes", tables.codes);
  visit("group_scores", tables.group_scores);
  visit("group_starts", tables.group_starts);
  visit("group_sizes", tables.group_sizes);
  visit("verdicts", tables.verdicts);
  visit("joint_keys", tables.joint.keys);
  visit("joint_starts", tables.joint.starts);
  visit("joint_scores", tables.joint.scores);
}

}  // namespace afcp

#endif  // AFCP_CORE_TABLES_H_
