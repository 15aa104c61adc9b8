#include "core/budget_walk.h"

#include <algorithm>
#include <cstdint>

#include "core/keys.h"

namespace afcp {
namespace {

double first_record(std::size_t spent_at) {
  return spent_at == 0 ? kInfinity : -kInfinity;
}

// A group's standing, part way through the walk.
struct Account {
  std::size_t budget;
  std::size_t spent_at;
  double* record;
  std::size_t missed = 0;
  std::size_t open_rows = 0;  // At the current score.
  bool is_closed = false;

  Account(const Budget& rule, std::size_t size, double& record)
      : budget(rule.of(size)), spent_at(rule.spent_at(size)), record(&record) {
    record = first_record(spent_at);
  }

  // Returns whether it stays open.
  bool settle(double score) {
    const std::size_t total = missed + open_rows;
    if (total >= spent_at) {
      *record = std::max(*record, score);
    }
    open_rows = 0;
    is_closed = total > budget;
    return !is_closed;
  }
};

// A value with a miss rate of its own keeps it where it has no rows.
Tally tally_all_codes(const Tally& present, std::size_t n_values) {
  Tally all{{}, std::vector<int>(n_values)};
  for (std::size_t code = 0; code < n_values; ++code) {
    all.keys.push_back(static_cast<int>(code));
  }
  for (std::size_t place = 0; place < present.keys.size(); ++place) {
    all.sizes.at(static_cast<std::size_t>(present.keys[place])) =
        present.sizes[place];
  }
  return all;
}

// Leaving out the watched groups that are smaller than their budgets keeps the
// memory small where an attribute is nearly an id.
FamilyRecords list_groups(const Budgets& budgets, std::size_t family,
                          const Sample& sample, std::size_t stratum) {
  const Selection& attributes = budgets.families[family];
  Tally tally = tally_keys(sample, stratum, attributes);
  if (budgets.has_own_alphas(family)) {
    tally = tally_all_codes(tally, budgets.group_alphas[family].size());
  }
  const Budget unseen = budgets.for_group(family, nullptr);
  FamilyRecords groups;
  groups.unlisted = first_record(unseen.spent_at(0));
  const bool needs_all =
      budgets.is_promised(family) || groups.unlisted == kInfinity;
  for (std::size_t place = 0; place < tally.sizes.size(); ++place) {
    const auto size = static_cast<std::size_t>(tally.sizes[place]);
    if (needs_all || size >= unseen.spent_at(size)) {
      const int* const key = &tally.keys[place * attributes.size()];
      groups.keys.insert(groups.keys.end(), key, key + attributes.size());
      groups.sizes.push_back(tally.sizes[place]);
    }
  }
  groups.records.resize(groups.sizes.size());
  return groups;
}

class Walker {
 public:
  Walker(const Budgets& budgets, const Sample& sample, std::size_t stratum,
         Walk& walk, Run& run)
      : scores_(sample.stratum(stratum).scores()),
        read_(sample, stratum),
        walk_(walk),
        run_(run) {
    accounts_.emplace_back(budgets.for_everyone(), scores_.size(),
                           walk.everyone);
    for (std::size_t family = 0; family < walk.families.size(); ++family) {
      FamilyRecords& groups = walk.families[family];
      const Selection& attributes = budgets.families[family];
      indexes_.emplace_back(groups.keys, attributes, sample.layout(),
                            scores_.size());
      first_accounts_.push_back(accounts_.size());
      for (std::size_t place = 0; place < groups.sizes.size(); ++place) {
        accounts_.emplace_back(
            budgets.for_group(family, &groups.keys[place * attributes.size()]),
            static_cast<std::size_t>(groups.sizes[place]),
            groups.records[place]);
      }
    }
  }

  // Once everyone's budget is gone no row is open, and nothing more can change.
  void run() {
    std::size_t past = 0;
    for (std::size_t first = 0;
         first < scores_.size() && !accounts_[0].is_closed; first = past) {
      for (past = first + 1;
           past < scores_.size() && scores_[past] == scores_[first]; ++past) {
      }
      take_score(first, past);
    }
  }

 private:
  // Puts the row's accounts in `own_`, unless one is closed.
  bool find_open_accounts(std::size_t row) {
    run_.poll_at(row);
    const Profile profile = read_(row);
    own_.assign(1, accounts_.data());
    for (std::size_t family = 0; family < indexes_.size(); ++family) {
      const std::size_t place = indexes_[family].find(profile.codes);
      if (place != kNoKey) {
        own_.push_back(&accounts_[first_accounts_[family] + place]);
        if (own_.back()->is_closed) {
          return false;
        }
      }
    }
    return !accounts_[0].is_closed;
  }

  // Tied rows are looked up twice, which spares a table of rows by families.
  void take_score(std::size_t first, std::size_t past) {
    touched_.clear();
    for (std::size_t row = first; row < past; ++row) {
      if (find_open_accounts(row)) {
        for (Account* const account : own_) {
          if (account->open_rows++ == 0) {
            touched_.push_back(account);
          }
        }
      }
    }
    bool all_open = !touched_.empty();
    for (Account* const account : touched_) {
      all_open = account->settle(scores_[first]) && all_open;
    }
    for (std::size_t row = first; row < past; ++row) {
      if (past - first == 1 ? all_open : find_open_accounts(row)) {
        walk_.missed[row] = true;
        for (Account* const account : own_) {
          ++account->missed;
        }
      }
    }
  }

  Span<double> scores_;
  RowReader read_;
  Walk& walk_;
  Run& run_;
  std::vector<Account> accounts_;  // Everyone's, then by family and group.
  std::vector<KeyIndex> indexes_;
  std::vector<std::size_t> first_accounts_;
  std::vector<Account*> own_;
  std::vector<Account*> touched_;
};

}  // namespace

Walk walk_budgets(const Budgets& budgets, const Sample& sample,
                  std::size_t stratum, Run& run) {
  Walk walk;
  walk.missed.resize(sample.stratum(stratum).size());
  for (std::size_t family = 0; family < budgets.families.size(); ++family) {
    walk.families.push_back(list_groups(budgets, family, sample, stratum));
    run.poll();
  }
  Walker(budgets, sample, stratum, walk, run).run();
  return walk;
}

}  // namespace afcp
