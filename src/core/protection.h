// Records which attributes each new row reports as protected.

#ifndef AFCP_CORE_PROTECTION_H_
#define AFCP_CORE_PROTECTION_H_

#include <cstddef>
#include <map>
#include <mutex>
#include <vector>

#include "core/plan.h"
#include "core/run.h"

namespace afcp {

// What each new row reports as protected. Rows repeat a few selections, so each
// holds a selection's number. Threads may share it.
class Protection {
 public:
  Protection(std::size_t n_rows, bool wants_any)
      : for_all(n_rows), for_any(wants_any ? n_rows : 0) {}

  std::vector<int> for_all;  // Selected for every candidate.
  std::vector<int> for_any;  // For at least one turn's candidates.

  // The empty selection is number 0.
  int number(const Selection& selected);
  const std::map<Selection, int>& numbers() const { return numbers_; }

 private:
  std::mutex mutex_;
  std::map<Selection, int> numbers_{{Selection(), 0}};
};

// Gathers a block's selections, turn by turn. Each thread has its own.
class ProtectionWriter {
 public:
  ProtectionWriter(Protection& protection, std::size_t n_turns)
      : protection_(protection), n_turns_(n_turns) {}

  // Takes in one turn of the block's i-th row, whose candidates are in the
  // `present` states. A row's turns come in order.
  void record(const Block& block, std::size_t i, std::size_t turn, Plan& plan,
              StateSet present) {
    if (n_turns_ > 1) {
      record_turn(block, i, turn, common(plan, present));
      return;
    }
    int& number = plan.numbers[present];
    if (number < 0) {
      number = number_of(common(plan, present));
    }
    protection_.for_all[block.first + i] = number;
    if (!protection_.for_any.empty()) {
      protection_.for_any[block.first + i] = number;
    }
  }

 private:
  const Selection& common(const Plan& plan, StateSet present);
  void record_turn(const Block& block, std::size_t i, std::size_t turn,
                   const Selection& selected);
  int number_of(const Selection& selected);

  Protection& protection_;
  std::size_t n_turns_;
  Selection common_;
  std::vector<Selection> for_all_;  // By row of the block, so far.
  std::vector<Selection> for_any_;
  std::map<Selection, int> known_;  // Spares the lock.
};

}  // namespace afcp

#endif  // AFCP_CORE_PROTECTION_H_
