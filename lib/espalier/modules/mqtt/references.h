#pragma once

#include <espalier/fields.h>

namespace espalier::modules::mqtt {

/// The items that a `ref` can name, as options for Home Assistant. Topics carry the id, and templates translate it.
///
/// An option is the item's label, with the id after it where the label would not do. When the labels do not fit in a
/// discovery message, the options are the ids.
class References {
 public:
  explicit References(const Field& collection);

  /// A JSON array.
  void writeOptions(Writer& out) const;
  /// Within a JSON string: the Jinja function that gives the option for an id. Empty when they are the same.
  void writeToOption(Writer& out) const;
  /// Within a JSON string: the Jinja template that gives the id for an option.
  void writeToId(Writer& out) const;

 private:
  static constexpr size_t kMaxLabels = 64;

  enum class Form : uint8_t { Options, ToOption, ToId };

  void writeEntries(Writer& out, Form form) const;

  Field collection_;
  uint64_t ambiguous_ = 0;  // a bit for each position
  bool hasLabels_ = false;
};

}  // namespace espalier::modules::mqtt
