#pragma once

#include "items.h"

// `schema.notes` and `schema.unsent` have a byte for each mark. A row outside items has the mark of its own number.
// After those come the marks of the items' settings and state, slot by slot.
namespace espalier::core {

/// A row and one place of it.
struct ValueRef {
  const Field* field;
  size_t offset;
  size_t mark;

  uint8_t& notes() const { return schema.notes[mark]; }
  uint8_t& unsent() const { return schema.unsent[mark]; }
  /// False in a free slot.
  bool exists(void* settings = schema.live) const { return !isInItem(*field) || itemIdOf(*field, offset, settings); }
  /// Whether its slot has the same item in `settings` as in the live ones. True outside items.
  bool keepsItemIn(void* settings) const { return itemIdOf(*field, offset, settings) == itemIdOf(*field, offset); }
};

ValueRef itemValueWith(size_t mark);
size_t markInItem(const Field& entity, size_t offset);

inline size_t markCount() { return hasCollections() ? flash::load(schema.collections->markCount) : schema.fieldCount; }

/// The number of a row inside an item stands for no value, and gives the root.
inline ValueRef valueWith(size_t mark) {
  if (kUsesCollections && mark >= schema.fieldCount) return itemValueWith(mark);
  const Field& field = isInItem(schema.fields[mark]) ? rootField() : schema.fields[mark];
  return {&field, field.offset(), mark};
}

/// Of a setting, in flash.
inline const uint8_t* defaultOf(const ValueRef& setting) {
  return isInItem(*setting.field) ? defaultOfMember(*setting.field)
                                  : static_cast<const uint8_t*>(schema.defaults) + setting.offset;
}

/// For an entity or a collection. `offset` may lie anywhere in it.
inline size_t markOf(const Field& field, size_t offset) {
  return isInItem(field) ? markInItem(field, offset) : static_cast<size_t>(&field - schema.fields);
}

}  // namespace espalier::core
