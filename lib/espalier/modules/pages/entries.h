#pragma once

#include <espalier/pages.h>

namespace espalier::pages {

/// A menu, a page, an item, a link or a pop-up: what the device keeps of it beside its record.
struct Entry {
  /// The values are those on the wire.
  enum class Type : char { None = 0, Menu = 'm', Page = 'p', Item = 'i', Link = 'l', Popup = 'o' };

  Type type = Type::None;
  int parameter = 0;
  void (*onChoose)(int) = nullptr;
  void (*onSubmit)(const Form&) = nullptr;
  Text html = {};
  const Entry* menu = nullptr;
};

/// Null when nothing of this name and type was added. The caller holds the lock.
const Entry* findEntry(Text name, Entry::Type type);
/// Whether neither it nor a menu above it is disabled.
bool isEnabled(const Entry& entry);

}  // namespace espalier::pages
