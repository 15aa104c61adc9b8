// The rule of afcp(): select the attribute with the worst served group.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <numeric>

#include "core/rule.h"

namespace afcp {
namespace {

// By miss rate, compared exactly, then by size. An empty group is never worse.
bool is_worse(const GroupCount& a, const GroupCount& b) {
  const std::int64_t left = a.missed * b.size;
  const std::int64_t right = b.missed * a.size;
  return left != right ? left > right : a.size > b.size;
}

// Appends, for each code, the attribute's worst group once the new row has
// joined that code's group.
void append_worst_groups(const AttributeAudit& groups,
                         const GroupCount& joining,
                         std::vector<GroupCount>& out) {
  const auto worst = std::min_element(groups.begin(), groups.end(), is_worse);
  GroupCount runner_up;
  for (auto group = groups.begin(); group != groups.end(); ++group) {
    if (group != worst && is_worse(*group, runner_up)) {
      runner_up = *group;
    }
  }
  for (auto group = groups.begin(); group != groups.end(); ++group) {
    const GroupCount own = *group + joining;
    const GroupCount rival = group == worst ? runner_up : *worst;
    out.push_back(is_worse(rival, own) ? rival : own);
  }
}

// A verdict is twice the worst group's place among those of all attributes and
// codes, plus one if it is significant. So the smallest verdict wins.
class WorstGroupRule final : public SelectionRule {
 public:
  WorstGroupRule(const GroupTest& test, std::size_t max_attributes)
      : test_(test), max_attributes_(max_attributes) {}

  std::vector<int> judge(const std::vector<AttributeAudit>& audit,
                         const GroupCount& joining) const override {
    std::vector<GroupCount> worst;
    for (const AttributeAudit& groups : audit) {
      append_worst_groups(groups, joining, worst);
    }
    std::vector<std::size_t> order(worst.size());
    std::iota(order.begin(), order.end(), std::size_t{0});
    // Stable, so that a full tie goes to the earlier attribute.
    std::stable_sort(order.begin(), order.end(),
                     [&](std::size_t a, std::size_t b) {
                       return is_worse(worst[a], worst[b]);
                     });

    std::vector<int> verdicts(worst.size());
    bool significant = false;
    for (std::size_t place = 0; place < order.size(); ++place) {
      const GroupCount& group = worst[order[place]];
      if (place == 0 || is_worse(worst[order[place - 1]], group)) {
        significant = is_significant(group);
      }
      verdicts[order[place]] =
          2 * static_cast<int>(place) + static_cast<int>(significant);
    }
    return verdicts;
  }

  void select(Span<int> verdicts, Selection& selected) const override {
    constexpr int kNone = std::numeric_limits<int>::max();
    int taken = -1;
    while (selected.size() < max_attributes_) {
      int next = kNone;
      for (const int verdict : verdicts) {
        next = std::min(next, verdict > taken ? verdict : kNone);
      }
      if (next == kNone || next % 2 == 0) {
        break;
      }
      selected.push_back(static_cast<std::size_t>(
          std::find(verdicts.begin(), verdicts.end(), next) -
          verdicts.begin()));
      taken = next;
    }
    std::sort(selected.begin(), selected.end());
  }

  // Not if `max_attributes_` others are always ahead.
  std::vector<bool> can_matter(Span<int> lowest,
                               Span<int> highest) const override {
    std::vector<int> rivals(highest.begin(), highest.end());
    std::sort(rivals.begin(), rivals.end());
    std::vector<bool> matters(lowest.size(), true);
    for (std::size_t i = 0; i < matters.size(); ++i) {
      matters[i] = rivals.size() <= max_attributes_ ||
                   lowest[i] <= rivals[max_attributes_ - 1];
    }
    return matters;
  }

 private:
  bool is_significant(const GroupCount& group) const {
    if (test_.level >= 1) {
      return true;
    }
    if (group.size == 1 || group.missed == 0) {
      return false;
    }
    if (group.missed == group.size) {
      return true;
    }
    const auto size = static_cast<double>(group.size);
    const double rate = static_cast<double>(group.missed) / size;
    const double error = std::sqrt(rate * (1 - rate) / (size - 1));
    return test_.tails.t_above((rate - test_.alpha) / error, size - 1) <
           test_.level;
  }

  GroupTest test_;
  std::size_t max_attributes_;
};

}  // namespace

std::unique_ptr<SelectionRule> worst_group_rule(const GroupTest& test,
                                                std::size_t max_attributes) {
  // A row's cells are the subsets of its selection, which double each time.
  require(max_attributes >= 1 && max_attributes <= 8,
          "max_attributes is out of range");
  return std::make_unique<WorstGroupRule>(test, max_attributes);
}

}  // namespace afcp
