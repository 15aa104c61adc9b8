// What a CellJudge tells of its method: the audit, and the thresholds in full.
#include <algorithm>

#include "core/cell_judge.h"
#include "core/keys.h"

namespace afcp {

// The row is one of each cell's own, so leaving it out needs no second fit.
bool CellJudge::is_missed_in_turn(const Profile& profile, double score,
                                  const Selection& selected) {
  bool is_missed = true;
  finder_.for_each_cell(selected, profile, [&](const Cell& cell) {
    is_missed = score > cell.own_threshold(method_.alpha());
    return is_missed;
  });
  return is_missed;
}

// A row that is left out and judged as new meets the audit of all the rows,
// whichever row it is. That gives the cells of its true outcome. Those of its
// other candidates, where they are shared, could only keep it more often.
Report CellJudge::report(std::size_t stratum) {
  const double alpha = method_.alpha();
  const Cell rows = sample_.stratum(stratum);
  const std::vector<AttributeAudit> audit =
      audit_stratum(sample_, stratum, miss_limit(alpha, rows.size()));
  const std::size_t first =
      slots_.empty() ? 0 : sample_.slots(stratum, 0).first;
  GroupReport everyone = report_everyone(sample_, stratum, alpha);

  std::vector<GroupReport> by_slot;
  for (std::size_t a = 0; a < audit.size(); ++a) {
    const std::size_t n_groups = count_present(audit[a]);
    for (const GroupCount& count : audit[a]) {
      const std::size_t slot = first + by_slot.size();
      GroupReport& group = by_slot.emplace_back();
      group.family = a;
      group.key = {sample_.code(slot)};
      group.count = count;
      group.n_groups = n_groups;
      group.alpha = alpha;
      group.threshold = sample_.group(a, slot).threshold(alpha);
    }
  }

  const SelectionRule* const rule = method_.rule();
  const std::vector<int> verdicts =
      rule != nullptr ? rule->judge(audit, {}) : std::vector<int>();
  const State dropped = rows.threshold(alpha) == kInfinity ? kBelow : kAbove;
  RowReader read(sample_, stratum);
  ByState<Selection> as_new;
  Selection in_turn = fixed_;
  Report report;
  for (std::size_t row = 0; row < rows.size(); ++row) {
    const Profile profile = read(row);
    const auto place = [&](std::size_t a) {
      return sample_.slot(stratum, a, profile.codes[a]) - first;
    };
    select(profile, as_new);
    for (const std::size_t a : as_new[kBelow]) {
      ++by_slot.at(place(a)).selected_if_kept;
    }
    for (const std::size_t a : as_new[dropped]) {
      ++by_slot.at(place(a)).selected_if_dropped;
    }
    if (rule != nullptr) {
      for (std::size_t a = 0; a < slots_.size(); ++a) {
        row_verdicts_[a] = verdicts.at(slots_[a] - first);
      }
      in_turn.clear();
      rule->select(row_verdicts_, in_turn);
    }
    if (is_missed_in_turn(profile, rows.scores()[row], in_turn)) {
      report.missed_after.push_back(row);
      ++everyone.missed_after;
      for (std::size_t a = 0; a < slots_.size(); ++a) {
        ++by_slot.at(place(a)).missed_after;
      }
    }
    run_.poll_at(row);
  }
  report.groups.push_back(everyone);
  std::copy_if(by_slot.begin(), by_slot.end(),
               std::back_inserter(report.groups),
               [](const GroupReport& group) { return group.count.size > 0; });
  for (GroupReport& group : report.groups) {
    group.weight = group.n_effective = static_cast<double>(group.count.size);
    group.missed_weight = static_cast<double>(group.count.missed);
    group.missed_after_weight = static_cast<double>(group.missed_after);
  }
  return report;
}

bool CellJudge::list(std::size_t stratum, std::size_t most,
                     std::vector<Lookup>& lookups) {
  const Cells cells = method_.cells();
  if (cells == Cells::kEmptyAndSingles) {
    lookups.emplace_back().otherwise.fill(
        sample_.stratum(stratum).threshold(method_.alpha()));
  }
  if (cells != Cells::kJoint && cells != Cells::kSubsets) {
    for (const std::size_t attribute : fixed_) {
      lookups.push_back(list_groups(stratum, attribute));
    }
  } else if (method_.needs_all_jointly()) {
    lookups.push_back(fixed_.size() == 1 ? list_groups(stratum, 0)
                                         : list_joint_cells(stratum));
  } else {
    // Any attribute can change which one the rule selects.
    const std::size_t n_keys = sample_.layout().count_keys(fixed_, most);
    if (n_keys == 0) {
      return false;
    }
    lookups.push_back(list_all_keys(stratum, n_keys));
  }
  return true;
}

Lookup CellJudge::list_groups(std::size_t stratum,
                              std::size_t attribute) const {
  Lookup lookup{{attribute}, {}, {}, {}};
  const Slots slots = sample_.slots(stratum, attribute);
  for (std::size_t slot = slots.first; slot < slots.past; ++slot) {
    for (const State state : kStates) {
      Selection selected;
      if (method_.rule() != nullptr) {
        method_.rule()->select({&verdicts_[slot * kStateCount + state], 1},
                               selected);
      }
      lookup.otherwise[state] =
          method_.rule() != nullptr && selected.empty()
              ? -kInfinity
              : sample_.group(attribute, slot).threshold(method_.alpha());
    }
    // The last slot is for all other values.
    if (slot + 1 < slots.past) {
      lookup.keys.push_back(sample_.code(slot));
      lookup.thresholds.push_back(lookup.otherwise);
    }
  }
  return lookup;
}

Lookup CellJudge::list_joint_cells(std::size_t stratum) const {
  const Partition<Span> cells = finder_.joint(stratum);
  Lookup lookup{fixed_, {cells.keys.begin(), cells.keys.end()}, {}, {}};
  for (std::size_t place = 0; place + 1 < cells.starts.size(); ++place) {
    lookup.thresholds.emplace_back().fill(
        cell_at(cells, place).threshold(method_.alpha()));
  }
  lookup.otherwise.fill(kInfinity);
  return lookup;
}

Lookup CellJudge::list_all_keys(std::size_t stratum, std::size_t n_keys) {
  Lookup lookup{fixed_, {}, {}, {}};
  Plan found;
  for (std::size_t number = 0; number < n_keys; ++number) {
    append_key(number, fixed_, sample_.layout(), lookup.keys);
    plan({stratum, &lookup.keys[number * fixed_.size()]}, found);
    lookup.thresholds.push_back(found.thresholds);
    run_.poll_at(number);
  }
  lookup.otherwise.fill(kInfinity);
  return lookup;
}

}  // namespace afcp
