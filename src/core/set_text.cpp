#include "core/set_text.h"

#include <algorithm>
#include <cstring>

namespace afcp {
namespace {

bool could_be_misread(std::string_view label) {
  if (!label.empty() && label.back() == '\n') {
    label.remove_suffix(1);
  }
  return label.empty() || label.front() == ' ' || label.back() == ' ' ||
         label.find_first_of(",{}`") != std::string_view::npos;
}

std::string in_backticks(std::string_view label) {
  std::string item = "`";
  for (const char letter : label) {
    if (letter == '`' || letter == '\\') {
      item += '\\';
    }
    item += letter;
  }
  return item + '`';
}

// The length of the item that `list` starts with.
std::size_t item_length(std::string_view list) {
  if (list.empty() || list.front() != '`') {
    return std::min(list.find(','), list.size());
  }
  std::size_t end = 1;
  while (end < list.size() && list[end] != '`') {
    end += list[end] == '\\' ? 2 : 1;
  }
  return std::min(end + 1, list.size());
}

// Four bytes at a time. The last four may overlap those before them.
std::size_t hash_of(std::string_view item) {
  constexpr std::uint64_t kGolden = 0x9E3779B97F4A7C15;
  std::uint32_t word = 0;
  std::uint64_t hash = item.size();
  if (item.size() < sizeof word) {
    for (const char letter : item) {
      word = word << 8U | static_cast<unsigned char>(letter);
    }
  } else {
    const std::size_t last = item.size() - sizeof word;
    for (std::size_t first = 0; first < last; first += sizeof word) {
      std::memcpy(&word, item.data() + first, sizeof word);
      hash = (hash ^ word) * kGolden;
    }
    std::memcpy(&word, item.data() + last, sizeof word);
  }
  hash = (hash ^ word) * kGolden;
  return static_cast<std::size_t>((hash ^ hash >> 32U) * kGolden >> 32U);
}

bool starts_with(std::string_view text, std::string_view start) {
  return text.size() >= start.size() &&
         std::memcmp(text.data(), start.data(), start.size()) == 0;
}

}  // namespace

SetText::SetText(const std::vector<std::string>& labels) {
  std::size_t n_slots = 1;
  while (n_slots < 8 * labels.size()) {
    n_slots *= 2;
  }
  slots_.assign(n_slots, kVacant);
  for (const std::string& label : labels) {
    const auto place = static_cast<std::uint32_t>(items_.size());
    items_.push_back(could_be_misread(label) ? in_backticks(label) : label);
    slots_[slot_of(items_.back())] = place;
  }
}

std::size_t SetText::slot_of(std::string_view item) const {
  const std::size_t mask = slots_.size() - 1;
  std::size_t slot = hash_of(item) & mask;
  while (slots_[slot] != kVacant && items_[slots_[slot]] != item) {
    slot = (slot + 1) & mask;
  }
  return slot;
}

void SetText::write(const Members& members, std::string& text) const {
  text = kOpen;
  for (std::size_t i = 0; i < members.size(); ++i) {
    if (i > 0) {
      text += kSeparator;
    }
    text += items_[members[i]];
  }
  text += kClose;
}

bool SetText::read(std::string_view text, Members& members,
                   std::string_view& stray) const {
  members.clear();
  if (!starts_with(text, kOpen) || text.back() != kClose.back()) {
    stray = text;
    return false;
  }
  std::string_view list =
      text.substr(kOpen.size(), text.size() - kOpen.size() - kClose.size());
  while (!list.empty()) {
    const std::string_view item = list.substr(0, item_length(list));
    const std::uint32_t place = slots_[slot_of(item)];
    if (place == kVacant) {
      stray = item;
      return false;
    }
    members.push_back(place);
    list.remove_prefix(item.size());
    if (starts_with(list, kSeparator)) {
      list.remove_prefix(kSeparator.size());
    }
  }
  return true;
}

}  // namespace afcp
