#pragma once

#include <espalier/fields.h>

namespace espalier::modules::mqtt {

/// An item's label as Home Assistant keeps it: one line of at most 96 bytes, without white space at either end.
class Label {
 public:
  explicit Label(const Field& item);

  std::string_view view() const { return {text_, size_}; }
  /// As a part of a JSON string.
  Writer& writeEscaped(Writer& out) const;

 private:
  static constexpr size_t kMaxSize = 96;

  char text_[kMaxSize + 1];
  size_t size_ = 0;
};

}  // namespace espalier::modules::mqtt
