// Counts the groups' misses, with or without a candidate among the rows.
#include "core/audit.h"

#include <algorithm>

namespace afcp {

std::vector<AttributeAudit> audit_stratum(const Sample& sample,
                                          std::size_t stratum,
                                          std::size_t limit) {
  // The missed rows are those above the (limit + 1)-th largest score.
  const Span<double> scores = sample.stratum(stratum).scores();
  const bool all_missed = limit >= scores.size();

  std::vector<AttributeAudit> audit(sample.layout().n_attributes());
  for (std::size_t attribute = 0; attribute < audit.size(); ++attribute) {
    const Slots slots = sample.slots(stratum, attribute);
    for (std::size_t slot = slots.first; slot < slots.past; ++slot) {
      const Cell group = sample.group(attribute, slot);
      const std::size_t missed =
          all_missed ? group.size() : group.count_above(scores[limit]);
      audit[attribute].push_back({static_cast<std::int64_t>(group.size()),
                                  static_cast<std::int64_t>(missed)});
    }
  }
  return audit;
}

std::vector<AttributeAudit> audit_state(const Sample& sample,
                                        std::size_t stratum, double alpha,
                                        State state) {
  std::size_t limit = miss_limit(alpha, sample.stratum(stratum).size() + 1);
  // A candidate at or above the threshold takes one of the places.
  if (state != kBelow && limit > 0) {
    --limit;
  }
  return audit_stratum(sample, stratum, limit);
}

GroupReport report_everyone(const Sample& sample, std::size_t stratum,
                            double alpha) {
  const Cell rows = sample.stratum(stratum);
  GroupReport everyone;
  everyone.family = kEveryone;
  everyone.count = {static_cast<std::int64_t>(rows.size()),
                    static_cast<std::int64_t>(rows.count_missed(alpha))};
  everyone.alpha = alpha;
  everyone.threshold = rows.threshold(alpha);
  return everyone;
}

std::size_t count_present(const AttributeAudit& groups) {
  return static_cast<std::size_t>(
      std::count_if(groups.begin(), groups.end(),
                    [](const GroupCount& group) { return group.size > 0; }));
}

double adjusted_binomial_tail(const GroupTest& test, const GroupCount& group,
                              std::size_t n_groups) {
  return static_cast<double>(n_groups) *
         test.tails.binomial_at_least(static_cast<double>(group.missed),
                                      static_cast<double>(group.size),
                                      test.alpha);
}

}  // namespace afcp
