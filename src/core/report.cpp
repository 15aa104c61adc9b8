// Writes a report as plain numbers, and reads it back. The order of the numbers
// is part of the format of a saved fit.
#include "core/report.h"

#include <algorithm>
#include <type_traits>

namespace afcp {
namespace {

template <typename AnyGroup, typename Visit>
void for_each_number(AnyGroup& group, Visit visit) {
  visit(group.count.size);
  visit(group.count.missed);
  visit(group.missed_after);
  visit(group.weight);
  visit(group.missed_weight);
  visit(group.missed_after_weight);
  visit(group.n_effective);
  visit(group.n_groups);
  visit(group.alpha);
  visit(group.threshold);
  visit(group.selected_if_kept);
  visit(group.selected_if_dropped);
  visit(group.budget);
  visit(group.guaranteed);
  visit(group.lower_bound);
  visit(group.rows_needed);
}

}  // namespace

void pack_report(const Report& report, std::vector<double>& values) {
  const auto write = [&](auto value) {
    values.push_back(static_cast<double>(value));
  };
  write(report.groups.size());
  for (const GroupReport& group : report.groups) {
    write(group.family + 1);  // Everyone's is then 0.
    write(group.key.size());
    values.insert(values.end(), group.key.begin(), group.key.end());
    for_each_number(group, write);
  }
  std::for_each(report.missed_after.begin(), report.missed_after.end(), write);
}

Report unpack_report(Span<double> values) {
  std::size_t next = 0;
  const auto read = [&](auto& value) {
    using Value = std::decay_t<decltype(value)>;
    const double number = values.slice(next++, 1)[0];
    require(std::is_floating_point_v<Value> ||
                (number >= 0 && number <= std::numeric_limits<int>::max()),
            "a count is out of range");
    value = static_cast<Value>(number);
  };
  std::size_t count = 0;
  read(count);
  Report report;
  while (report.groups.size() < count) {
    GroupReport& group = report.groups.emplace_back();
    read(group.family);
    --group.family;
    std::size_t width = 0;
    read(width);
    while (group.key.size() < width) {
      read(group.key.emplace_back());
    }
    for_each_number(group, read);
  }
  while (next < values.size()) {
    read(report.missed_after.emplace_back());
  }
  return report;
}

}  // namespace afcp
