// Takes a stratum's rows score by score, and keeps each group's account.
#include "core/budget_pass.h"

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <utility>

#include "core/keys.h"
#include "core/sum.h"

namespace afcp {
namespace {

// What a group has paid, and what it may pay before anything happens to it.
// Most rows touch nothing else, so this is kept small.
struct Balance {
  Sum paid;
  double spent;
};

// The rest of a group's standing. All is in units of weight.
struct Account {
  double most;
  double* record;
  std::uint8_t* in_screen = nullptr;
  Sum with_open_rows{};  // What it would have paid after the current score.
  bool has_open_rows = false;
};

// Passes over the rows of one attribute's closed groups, with no branch and no
// look-up. Late in the walk those are nearly all the rows.
struct Screen {
  Span<int> codes;
  std::vector<std::uint8_t> is_open;  // By code.

  void keep_open(std::vector<std::size_t>& rows) const {
    std::size_t count = 0;
    for (const std::size_t row : rows) {
      const auto code = static_cast<std::size_t>(codes[row]);
      require(code < is_open.size(), "a code is out of range");
      rows[count] = row;
      count += is_open[code];
    }
    rows.resize(count);
  }
};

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
    open_account(walk.everyone);
    for (Family& family : walk.families) {
      if (!family.groups.empty()) {
        indexes_.emplace_back(family.keys, family.attributes, sample.layout(),
                              scores_.size());
        first_accounts_.push_back(accounts_.size());
        for (Group& group : family.groups) {
          open_account(group);
        }
        if (family.attributes.size() == 1 && scores_.size() > kBlockRows) {
          add_screen(sample, stratum, family);
        }
      }
    }
  }

  // Once everyone's budget is gone no row is open, and nothing more can change.
  void run() {
    std::vector<std::size_t> rows;
    std::size_t past = 0;
    while (past < scores_.size() && is_closed_[0] == 0) {
      const std::size_t first = past;
      past = std::min(first + kBlockRows, scores_.size());
      while (past < scores_.size() && scores_[past] == scores_[past - 1]) {
        ++past;
      }
      rows.resize(past - first);
      std::iota(rows.begin(), rows.end(), first);
      for (const Screen& screen : screens_) {
        screen.keep_open(rows);
      }
      take_block(rows);
    }
  }

 private:
  // A block runs on to the end of a tie.
  static constexpr std::size_t kBlockRows = 64;

  void open_account(Group& group) {
    balances_.push_back({{}, group.limits.spent * group.size.unit});
    accounts_.push_back({group.limits.most * group.size.unit, &group.record});
    is_closed_.push_back(group.limits.most < 0 ? 1 : 0);
  }

  void add_screen(const Sample& sample, std::size_t stratum,
                  const Family& family) {
    const std::size_t attribute = family.attributes[0];
    Screen& screen = screens_.emplace_back();
    screen.codes = sample.codes(stratum, attribute);
    screen.is_open.assign(sample.layout().n_codes(attribute), 1);
    for (std::size_t place = 0; place < family.keys.size(); ++place) {
      accounts_[first_accounts_.back() + place].in_screen =
          &screen.is_open.at(static_cast<std::size_t>(family.keys[place]));
    }
  }

  void take_block(Span<std::size_t> rows) {
    std::size_t past = 0;
    for (std::size_t first = 0; first < rows.size(); first = past) {
      for (past = first + 1;
           past < rows.size() && scores_[rows[past]] == scores_[rows[first]];
           ++past) {
      }
      take_score(rows.slice(first, past - first));
    }
  }

  // Puts the row's accounts in `own_`, unless one is closed.
  bool find_open_accounts(std::size_t row) {
    run_.poll_at(n_looked_up_++);
    const int* const codes = indexes_.empty() ? nullptr : read_(row).codes;
    own_.assign(1, 0);
    for (std::size_t family = 0; family < indexes_.size(); ++family) {
      const std::size_t place = indexes_[family].find(codes);
      if (place != kNoKey) {
        own_.push_back(first_accounts_[family] + place);
        if (is_closed_[own_.back()] != 0) {
          return false;
        }
      }
    }
    return is_closed_[0] == 0;
  }

  // Tied rows may be looked up twice, which spares a table of rows by families.
  void take_score(Span<std::size_t> rows) {
    touched_.clear();
    open_rows_.clear();
    for (const std::size_t row : rows) {
      if (!find_open_accounts(row)) {
        continue;
      }
      if (rows.size() == 1 && can_all_spare(weights_[row])) {
        missed_.push_back(row);
        pay(weights_[row]);
        return;
      }
      open_rows_.push_back(row);
      add_open_row(weights_[row]);
    }
    bool all_open = true;
    for (const std::size_t group : touched_) {
      all_open = settle(group, scores_[rows[0]]) && all_open;
    }
    const bool pays_at_once = all_open || pays_for_all_;
    for (std::size_t i = 0; pays_at_once && i < touched_.size(); ++i) {
      balances_[touched_[i]].paid = accounts_[touched_[i]].with_open_rows;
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

  // The usual case: none of the row's groups would record the score, or close.
  bool can_all_spare(double weight) const {
    return std::all_of(own_.begin(), own_.end(), [&](std::size_t group) {
      return balances_[group].paid.value() + weight <= balances_[group].spent;
    });
  }

  void add_open_row(double weight) {
    for (const std::size_t group : own_) {
      Account& account = accounts_[group];
      if (!std::exchange(account.has_open_rows, true)) {
        account.with_open_rows = balances_[group].paid;
        touched_.push_back(group);
      }
      account.with_open_rows.add(weight);
    }
  }

  // Returns whether the group stays open.
  bool settle(std::size_t group, double score) {
    Account& account = accounts_[group];
    account.has_open_rows = false;
    const double total = account.with_open_rows.value();
    if (total > balances_[group].spent) {
      *account.record = std::max(*account.record, score);
    }
    if (total <= account.most) {
      return true;
    }
    is_closed_[group] = 1;
    if (account.in_screen != nullptr) {
      *account.in_screen = 0;
    }
    return false;
  }

  void pay(double weight) {
    for (const std::size_t group : own_) {
      balances_[group].paid.add(weight);
    }
  }

  Span<double> scores_;
  Weights weights_;
  RowReader read_;
  bool pays_for_all_;  // For every open row, missed or not.
  std::vector<std::size_t>& missed_;
  Run& run_;

  // Everyone's, then by family and group.
  std::vector<Balance> balances_;
  std::vector<Account> accounts_;
  std::vector<std::uint8_t> is_closed_;

  std::vector<KeyIndex> indexes_;
  std::vector<std::size_t> first_accounts_;
  std::vector<Screen> screens_;
  std::size_t n_looked_up_ = 0;
  std::vector<std::size_t> own_;
  std::vector<std::size_t> touched_;
  std::vector<std::size_t> open_rows_;
};

}  // namespace

void pass_over_rows(const Sample& sample, std::size_t stratum,
                    bool pays_for_all, Walk& walk, Run& run) {
  Pass(sample, stratum, pays_for_all, walk, run).run();
}

}  // namespace afcp
