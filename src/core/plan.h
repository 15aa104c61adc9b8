// The thresholds that apply to one new row's candidates.
#ifndef AFCP_CORE_PLAN_H_
#define AFCP_CORE_PLAN_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "core/cell.h"
#include "core/layout.h"

namespace afcp {

// Where a candidate's score lies against the marginal threshold. The audit of
// the calibration rows and the candidate depends on the score in no other way.
enum State : std::uint8_t { kBelow = 0, kAt = 1, kAbove = 2 };
constexpr std::size_t kStateCount = 3;
constexpr std::array<State, kStateCount> kStates{kBelow, kAt, kAbove};

template <typename T>
using ByState = std::array<T, kStateCount>;

inline State state_of(double score, double marginal_threshold) {
  return static_cast<State>(static_cast<int>(score >= marginal_threshold) +
                            static_cast<int>(score > marginal_threshold));
}

// The states that a row's candidates are in, a bit a state.
using StateSet = unsigned;
constexpr StateSet kAllStates = (1U << kStateCount) - 1;

inline bool has_state(StateSet states, State state) {
  return (states >> state & 1U) != 0;
}

// Which of a plan's thresholds a candidate takes.
enum class StateUse : std::uint8_t {
  kNone,   // They are all the same.
  kOwn,    // That of its own state.
  kShared  // The largest among the states of the row's candidates.
};

// How a row's candidates are judged in each state. It depends on the row's
// profile alone, and not on its scores.
struct Plan {
  ByState<double> thresholds{};

  // What the row reports as protected: attributes, or families of groups.
  ByState<Selection> selected;

  // The cells behind the thresholds, if p-values are wanted, and whatever owns
  // their scores.
  bool wants_cells = false;
  ByState<std::vector<Cell>> cells;
  std::vector<std::shared_ptr<const void>> owners;

  // The planner fills these, for each set of states that candidates can be in:
  // the largest threshold among them, and the number that Protection gave to
  // what is selected in all of them, or -1 until it is asked.
  std::array<double, kAllStates + 1> largest{};
  std::array<int, kAllStates + 1> numbers{};
};

}  // namespace afcp

#endif  // AFCP_CORE_PLAN_H_
