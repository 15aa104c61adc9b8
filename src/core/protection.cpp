// Combines the attributes that were selected for each of a row's labels.

#include "core/protection.h"

#include <algorithm>

namespace afcp {
namespace {

void intersect(Selection& kept, const Selection& other) {
  kept.erase(std::remove_if(kept.begin(), kept.end(),
                            [&](std::size_t item) {
                              return !std::binary_search(other.begin(),
                                                         other.end(), item);
                            }),
             kept.end());
}

void unite(Selection& kept, const Selection& other) {
  for (const std::size_t item : other) {
    const auto place = std::lower_bound(kept.begin(), kept.end(), item);
    if (place == kept.end() || *place != item) {
      kept.insert(place, item);
    }
  }
}

}  // namespace

int Protection::number(const Selection& selected) {
  const std::lock_guard<std::mutex> lock(mutex_);
  return numbers_.try_emplace(selected, static_cast<int>(numbers_.size()))
      .first->second;
}

const Selection& ProtectionWriter::common(const Plan& plan, StateSet present) {
  const Selection* found = nullptr;
  for (const State state : kStates) {
    if (!has_state(present, state)) {
      continue;
    }
    if (found == nullptr) {
      found = &plan.selected[state];
    } else {
      common_ = *found;
      intersect(common_, plan.selected[state]);
      found = &common_;
    }
  }
  require(found != nullptr, "a row has no candidate");
  return *found;
}

void ProtectionWriter::record_turn(const Block& block, std::size_t i,
                                   std::size_t turn,
                                   const Selection& selected) {
  if (turn == 0) {
    for_all_.resize(std::max(for_all_.size(), block.count));
    for_any_.resize(for_all_.size());
    for_all_[i] = for_any_[i] = selected;
  } else {
    intersect(for_all_[i], selected);
    unite(for_any_[i], selected);
  }
  if (turn + 1 == n_turns_) {
    protection_.for_all[block.first + i] = number_of(for_all_[i]);
    if (!protection_.for_any.empty()) {
      protection_.for_any[block.first + i] = number_of(for_any_[i]);
    }
  }
}

int ProtectionWriter::number_of(const Selection& selected) {
  if (selected.empty()) {
    return 0;
  }
  const auto [place, is_new] = known_.try_emplace(selected, 0);
  if (is_new) {
    place->second = protection_.number(selected);
  }
  return place->second;
}

}  // namespace afcp
