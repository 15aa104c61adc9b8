// Writes a set of labels as text, and reads it back.

#ifndef AFCP_CORE_SET_TEXT_H_
#define AFCP_CORE_SET_TEXT_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace afcp {

// The spelling of a set of labels, both ways: "{Flu, `a, b`}". Users save sets
// as this text, so it must not change.
class SetText {
 public:
  static constexpr std::string_view kOpen = "{";
  static constexpr std::string_view kSeparator = ", ";
  static constexpr std::string_view kClose = "}";

  // Places among the labels, from 0, in the order that the set lists them.
  using Members = std::vector<std::uint32_t>;

  explicit SetText(const std::vector<std::string>& labels);

  // Each label as a set shows it: in backticks, if it could be misread.
  const std::vector<std::string>& items() const { return items_; }

  void write(const Members& members, std::string& text) const;

  // Gives false at the first part of `text` that is no label, and leaves that
  // part in `stray`.
  bool read(std::string_view text, Members& members,
            std::string_view& stray) const;

  // The same where the labels are not known, and with any spaces around them.
  static bool split(std::string_view text, std::vector<std::string>& labels);

 private:
  static constexpr std::uint32_t kVacant = UINT32_MAX;

  // An item's two ends, which are all of a short one, and compare in a moment.
  struct Key {
    std::uint64_t head;
    std::uint64_t tail;
    std::size_t size;
  };

  static Key key_of(std::string_view item);

  // The slot that holds `item`, or else the vacant one where it belongs.
  std::size_t slot_of(std::string_view item) const;

  std::vector<std::string> items_;
  std::vector<Key> keys_;
  // Places, by the hash of their items. A wide set is read a few times faster
  // than through std::unordered_map.
  std::vector<std::uint32_t> slots_;
};

}  // namespace afcp

#endif  // AFCP_CORE_SET_TEXT_H_
