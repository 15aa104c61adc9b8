// Lists the groups of a stratum, and walks its rows with their budgets.
#include "core/budget_walk.h"

#include <algorithm>
#include <utility>

#include "core/keys.h"
#include "core/sum.h"

namespace afcp {
namespace {

// A group's standing, part way through the walk. All is in units of weight.
struct Account {
  double most;
  double spent;
  double* record;
  Sum paid;
  Sum with_open_rows;  // What it would have paid after the current score.
  bool has_open_rows = false;
  bool is_closed;

  explicit Account(Group& group)
      : most(group.limits.most * group.size.unit),
        spent(group.limits.spent * group.size.unit),
        record(&group.record),
        is_closed(most < 0) {}

  // Returns whether it stays open.
  bool settle(double score) {
    const double total = with_open_rows.value();
    if (total > spent) {
      *record = std::max(*record, score);
    }
    has_open_rows = false;
    is_closed = total > most;
    return !is_closed;
  }
};

// One pass over a stratum's rows.
class Pass {
 public:
  Pass(const Sample& sample, std::size_t stratum, bool pays_for_all, Walk& walk,
       Run& run)
      : scores_(sample.stratum(stratum).scores()),
        weights_(sample.weights(stratum)),
        read_(sample, stratum),
        pays_for_all_(pays_for_all),
        missed_(walk.missed),
        run_(run) {
    accounts_.emplace_back(walk.everyone);
    for (Family& family : walk.families) {
      if (!family.groups.empty()) {
        indexes_.emplace_back(family.keys, family.attributes, sample.layout(),
                              scores_.size());
        first_accounts_.push_back(accounts_.size());
        for (Group& group : family.groups) {
          accounts_.emplace_back(group);
        }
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
    const int* const codes = indexes_.empty() ? nullptr : read_(row).codes;
    own_.assign(1, accounts_.data());
    for (std::size_t family = 0; family < indexes_.size(); ++family) {
      const std::size_t place = indexes_[family].find(codes);
      if (place != kNoKey) {
        own_.push_back(&accounts_[first_accounts_[family] + place]);
        if (own_.back()->is_closed) {
          return false;
        }
      }
    }
    return !accounts_[0].is_closed;
  }

  void add_open_row(double weight) {
    for (Account* const account : own_) {
      if (!std::exchange(account->has_open_rows, true)) {
        account->with_open_rows = account->paid;
        touched_.push_back(account);
      }
      account->with_open_rows.add(weight);
    }
  }

  // Tied rows may be looked up twice, which spares a table of rows by families.
  void take_score(std::size_t first, std::size_t past) {
    touched_.clear();
    open_rows_.clear();
    for (std::size_t row = first; row < past; ++row) {
      if (find_open_accounts(row)) {
        open_rows_.push_back(row);
        add_open_row(weights_[row]);
      }
    }
    bool all_open = true;
    for (Account* const account : touched_) {
      all_open = account->settle(scores_[first]) && all_open;
    }
    const bool pays_at_once = all_open || pays_for_all_;
    if (pays_at_once) {
      for (Account* const account : touched_) {
        account->paid = account->with_open_rows;
      }
    }
    for (const std::size_t row : open_rows_) {
      if (all_open || find_open_accounts(row)) {
        missed_.push_back(row);
        if (!pays_at_once) {
          pay(weights_[row]);
        }
      }
    }
  }

  void pay(double weight) {
    for (Account* const account : own_) {
      account->paid.add(weight);
    }
  }

  Span<double> scores_;
  Weights weights_;
  RowReader read_;
  bool pays_for_all_;  // For every open row, missed or not.
  std::vector<std::size_t>& missed_;
  Run& run_;
  std::vector<Account> accounts_;  // Everyone's, then by family and group.
  std::vector<KeyIndex> indexes_;
  std::vector<std::size_t> first_accounts_;
  std::vector<Account*> own_;
  std::vector<Account*> touched_;
  std::vector<std::size_t> open_rows_;
};

// A value with a miss rate of its own keeps it where it has no rows.
TallyOf<GroupSize> with_all_codes(const TallyOf<GroupSize>& present,
                                  std::size_t n_values) {
  TallyOf<GroupSize> all{{}, std::vector<GroupSize>(n_values)};
  for (std::size_t code = 0; code < n_values; ++code) {
    all.keys.push_back(static_cast<int>(code));
  }
  for (std::size_t place = 0; place < present.keys.size(); ++place) {
    all.sizes.at(static_cast<std::size_t>(present.keys[place])) =
        present.sizes[place];
  }
  return all;
}

}  // namespace

Walker::Walker(const Budgets& budgets, const Sample& sample, Run& run)
    : budgets_(budgets),
      sample_(sample),
      run_(run),
      certifier_(budgets.confidence, 1) {
  for (std::size_t stratum = 0; stratum < sample.layout().n_strata();
       ++stratum) {
    rows_.emplace_back(sample, stratum, budgets.for_everyone(stratum).alpha);
    run.poll();
  }
  if (certifier_.is_asked()) {
    certifier_ = Certifier(budgets.confidence, count_certifiable());
  }
}

std::size_t Walker::count_certifiable() {
  std::size_t count = rows_.size();
  for (std::size_t stratum = 0; stratum < rows_.size(); ++stratum) {
    for (std::size_t family = 0; family < budgets_.n_promised; ++family) {
      const Budget budget = budgets_.for_group(stratum, family, nullptr);
      for (const GroupSize& size : rows_[stratum].tally({family}).sizes) {
        count += budget.is_small(size.effective()) ? 0 : 1;
      }
      run_.poll();
    }
  }
  return count;
}

// Leaving out the watched groups that are smaller than their budgets keeps the
// memory small where an attribute is nearly an id.
Family Walker::list_groups(std::size_t stratum, std::size_t family) {
  const Selection& attributes = budgets_.families[family];
  TallyOf<GroupSize> tally = rows_[stratum].tally(attributes);
  const Group unseen(budgets_.for_group(stratum, family, nullptr), {},
                     certifier_);
  Family listed{attributes, {}, {}, tally.sizes.size(), unseen.record};
  if (budgets_.has_own_alphas(family)) {
    tally = with_all_codes(tally, budgets_.group_alphas[family].size());
  }
  const bool needs_all =
      budgets_.is_promised(family) || unseen.record == kInfinity;
  for (std::size_t place = 0; place < tally.sizes.size(); ++place) {
    const double n = tally.sizes[place].effective();
    if (needs_all || n > unseen.budget.spent(n)) {
      const int* const key = &tally.keys[place * attributes.size()];
      listed.keys.insert(listed.keys.end(), key, key + attributes.size());
      listed.groups.emplace_back(budgets_.for_group(stratum, family, key),
                                 tally.sizes[place], certifier_);
    }
  }
  return listed;
}

Walk Walker::start(std::size_t stratum, const Certifier& certifier) const {
  return {
      {budgets_.for_everyone(stratum), rows_[stratum].everyone(), certifier},
      {},
      {}};
}

Walk Walker::finish(std::size_t stratum, Walk walk) const {
  Pass(sample_, stratum, certifier_.is_asked(), walk, run_).run();
  return walk;
}

Walk Walker::walk_all_groups(std::size_t stratum) {
  Walk walk = start(stratum, certifier_);
  for (std::size_t family = 0; family < budgets_.families.size(); ++family) {
    walk.families.push_back(list_groups(stratum, family));
    run_.poll();
  }
  return finish(stratum, std::move(walk));
}

Walk Walker::walk_everyone(std::size_t stratum) const {
  return finish(stratum, start(stratum, certifier_));
}

std::size_t Walker::count_marginal_misses(std::size_t stratum) const {
  return finish(stratum, start(stratum, {budgets_.confidence, rows_.size()}))
      .missed.size();
}

Family Walker::walk_apart(std::size_t stratum, std::size_t attribute) {
  Walk walk = start(stratum, certifier_);
  walk.everyone.limits = {kInfinity, kInfinity};
  const TallyOf<GroupSize> tally = rows_[stratum].tally({attribute});
  Family& family = walk.families.emplace_back(
      Family{{attribute}, tally.keys, {}, tally.sizes.size(), kInfinity});
  for (const GroupSize& size : tally.sizes) {
    family.groups.emplace_back(walk.everyone.budget, size, certifier_);
  }
  return std::move(finish(stratum, std::move(walk)).families[0]);
}

}  // namespace afcp
