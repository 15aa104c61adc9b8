// The arrays that a fit stores.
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
  Array<int> keys;       // For each cell in order, its codes.
  Array<int> starts;     // Where each cell begins in `scores`, and the end.
  Array<double> scores;  // Descending within a cell.
};

// The thresholds of groups with budgets. Each stratum has a run of them for
// each family of groups.
template <template <typename> class Array>
struct Records {
  Array<double> everyone;  // By stratum.
  Array<double> unlisted;  // By stratum and family: for groups not in the run.
  Array<int> counts;       // By stratum and family: the length of the run.
  Array<int> keys;         // For each group in order, its codes.
  Array<double> scores;    // For each group.
};

// What the walk with budgets finds of each stratum as a whole. A fit that was
// saved in format 2 has none of it.
template <template <typename> class Array>
struct Marginals {
  Array<double> thresholds;
  Array<double> effective_sizes;
  Array<double> delta;  // With confidence, the one chance that a group fails.

  // For weighted p-values: each row's effective rows, with those before it.
  Array<double> effective_ranks;
};

// A report that would take too long to make again. See pack_report().
template <template <typename> class Array>
struct PackedReports {
  Array<double> values;
  Array<int> starts;  // Where each stratum's values begin, and the end.
};

// All that calibration leaves behind. It is written as Tables<Sink>, kept in
// R vectors, and read in place as Tables<Span>. This is the format of a saved
// fit: a change to it needs a new format version.
//
// A stratum has a slot for each group that has rows in it, and then one for
// all the other values of that attribute. The walk with budgets needs no slots.
template <template <typename> class Array>
struct Tables {
  Array<double> scores;       // By stratum, and descending within one.
  Array<int> stratum_starts;  // Where each stratum begins, and the end.
  Array<int> codes;           // Rows by attributes, in the order of `scores`.

  // In the order of `scores`, or empty if there are none. No weight is 0, the
  // largest is 1, and they are not all equal.
  Array<double> weights;
  Array<int> clusters;  // From 1.
  Array<int> labels;    // The true labels, which only reports read.

  Array<int> slot_starts;      // By stratum and attribute, and the end.
  Array<double> group_scores;  // For each attribute, the scores by group.
  Array<int> group_codes;      // By slot, ascending within an attribute.
  Array<int> group_starts;     // By slot: the start in the attribute's scores.
  Array<int> group_sizes;      // By slot.

  // Each method fills those of the rest that it needs.
  Array<int> verdicts;  // By slot and state, in the selection rule's own terms.
  Partition<Array> joint;   // The cells of all the attributes, by stratum.
  Array<int> joint_strata;  // Each stratum's first cell, and the end.
  Records<Array> records;
  Marginals<Array> marginals;
  PackedReports<Array> reports;
};

// Calls visit(name, array) for each array.
template <typename AnyTables, typename Visit>
void for_each_table(AnyTables& tables, Visit visit) {
  visit("scores", tables.scores);
  visit("stratum_starts", tables.stratum_starts);
  visit("codes", tables.codes);
  visit("slot_starts", tables.slot_starts);
  visit("group_scores", tables.group_scores);
  visit("group_codes", tables.group_codes);
  visit("group_starts", tables.group_starts);
  visit("group_sizes", tables.group_sizes);
  visit("verdicts", tables.verdicts);
  visit("joint_keys", tables.joint.keys);
  visit("joint_starts", tables.joint.starts);
  visit("joint_scores", tables.joint.scores);
  visit("joint_strata", tables.joint_strata);
  visit("record_everyone", tables.records.everyone);
  visit("record_unlisted", tables.records.unlisted);
  visit("record_counts", tables.records.counts);
  visit("record_keys", tables.records.keys);
  visit("record_scores", tables.records.scores);
  visit("weights", tables.weights);
  visit("clusters", tables.clusters);
  visit("labels", tables.labels);
  visit("marginal_thresholds", tables.marginals.thresholds);
  visit("effective_sizes", tables.marginals.effective_sizes);
  visit("delta", tables.marginals.delta);
  visit("effective_ranks", tables.marginals.effective_ranks);
  visit("report_values", tables.reports.values);
  visit("report_starts", tables.reports.starts);
}

}  // namespace afcp

#endif  // AFCP_CORE_TABLES_H_
