// The quoting of labels, and the one parser of a set's text.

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

template <typename Word>
Word load(const char* bytes) {
  Word word = 0;
  std::memcpy(&word, bytes, sizeof word);
  return word;
}

std::string_view trimmed(std::string_view text) {
  while (!text.empty() && text.front() == ' ') {
    text.remove_prefix(1);
  }
  while (!text.empty() && text.back() == ' ') {
    text.remove_suffix(1);
  }
  return text;
}

// The one parser of a set's text. Gives each item, with any backticks, to
// `take`. Returns false as soon as that does, or if the text is not a set.
template <typename Take>
bool for_each_item(std::string_view text, Take take) {
  if (text.size() < 2 || text.front() != SetText::kOpen.front() ||
      text.back() != SetText::kClose.back()) {
    return false;
  }
  std::string_view list = trimmed(text.substr(1, text.size() - 2));
  while (!list.empty()) {
    const std::size_t length = item_length(list);
    if (!take(trimmed({list.data(), length}))) {
      return false;
    }
    list = trimmed(list.substr(length));
    if (list.empty()) {
      break;
    }
    if (list.front() != ',' || list.size() == 1) {
      return false;
    }
    list = trimmed(list.substr(1));
  }
  return true;
}

// The label that an item stands for. Returns false if it stands for none.
bool unquote(std::string_view item, std::string& label) {
  if (item.empty() || item.front() != '`') {
    label = item;
    return !could_be_misread(item);
  }
  label.clear();
  std::size_t at = 1;
  for (; at + 1 < item.size(); ++at) {
    at += item[at] == '\\' ? 1 : 0;
    label += item[at];
  }
  return at + 1 == item.size() && item.back() == '`';
}

}  // namespace

inline SetText::Key SetText::key_of(std::string_view item) {
  Key key{0, 0, item.size()};
  if (item.size() >= 8) {
    key.head = load<std::uint64_t>(item.data());
    key.tail = load<std::uint64_t>(item.data() + item.size() - 8);
  } else if (item.size() >= 4) {
    key.head = load<std::uint32_t>(item.data());
    key.tail = load<std::uint32_t>(item.data() + item.size() - 4);
  } else {
    for (const char letter : item) {
      key.head = key.head << 8U | static_cast<unsigned char>(letter);
    }
  }
  return key;
}

inline std::size_t SetText::slot_of(std::string_view item) const {
  constexpr std::uint64_t kGolden = 0x9E3779B97F4A7C15;
  const Key key = key_of(item);
  std::uint64_t hash = key.head * kGolden ^ key.tail;
  for (std::size_t first = 8; first + 8 < item.size(); first += 8) {
    hash = hash * kGolden ^ load<std::uint64_t>(item.data() + first);
  }
  const std::size_t mask = slots_.size() - 1;
  std::size_t slot = ((hash ^ hash >> 32U) * kGolden >> 40U) & mask;
  for (; slots_[slot] != kVacant; slot = (slot + 1) & mask) {
    const Key& known = keys_[slots_[slot]];
    if (known.head == key.head && known.tail == key.tail &&
        known.size == key.size &&
        (key.size <= sizeof key.head + sizeof key.tail ||
         items_[slots_[slot]] == item)) {
      break;
    }
  }
  return slot;
}

SetText::SetText(const std::vector<std::string>& labels) {
  std::size_t n_slots = 1;
  while (n_slots < 8 * labels.size()) {
    n_slots *= 2;
  }
  slots_.assign(n_slots, kVacant);
  for (const std::string& label : labels) {
    const auto place = static_cast<std::uint32_t>(items_.size());
    items_.push_back(could_be_misread(label) ? in_backticks(label) : label);
    keys_.push_back(key_of(items_.back()));
    slots_[slot_of(items_.back())] = place;
  }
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
  stray = text;
  std::size_t length = kOpen.size() + kClose.size();
  const bool is_set = for_each_item(text, [&](std::string_view item) {
    const std::uint32_t place = slots_[slot_of(item)];
    if (place == kVacant) {
      stray = item;
      return false;
    }
    length += item.size() + (members.empty() ? 0 : kSeparator.size());
    members.push_back(place);
    return true;
  });
  // Sets are compared by their text, so it must be spaced as write() spaces it.
  return is_set && length == text.size();
}

bool SetText::split(std::string_view text, std::vector<std::string>& labels) {
  labels.clear();
  return for_each_item(text, [&](std::string_view item) {
    return unquote(item, labels.emplace_back());
  });
}

}  // namespace afcp
