#pragma once

#include "items.h"
#include "value.h"

namespace espalier::core {

/// Calls `visitor(field, value)` for each setting or argument in `field` that is present and has one of the flags, in
/// the schemas' order, until that returns false. Then this returns false too. `value` is where `field` lies, so the
/// root field with `schema.staged` or `schema.live` gives all settings.
template <typename Visitor>
bool visitValues(const Field& field, const void* value, unsigned anyFlag, const Visitor& visitor) {
  const auto* bytes = static_cast<const uint8_t*>(value);
  if (presenceOf(field, bytes) != Presence::Present) return true;
  if (field.has(anyFlag)) return visitor(field, bytes);
  const bool isArray = field.kind() == Kind::Array;
  const size_t count = isArray ? itemCount(field, bytes) : field.hasMembers() ? field.count() : 0;
  for (size_t i = 0; i < count; i++) {
    const Field& child = field.children()[isArray ? 0 : i];
    if (!child.has(field.has(kConfig) ? kConfig : kCall)) continue;
    if (!visitValues(child, bytes + (isArray ? itemOffset(field, bytes, i) : child.offset()), anyFlag, visitor))
      return false;
  }
  return true;
}

}  // namespace espalier::core
