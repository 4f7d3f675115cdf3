#pragma once

#include "in_use.h"
#include "schema.h"

// Where the items of a collection lie. An item keeps one slot for as long as it exists, in the settings and in the
// state, so that nothing which points at it has to move. The owner's order is a list of slots. A free slot has the
// defaults, and the id 0.
//
// The table has the rows of an item once. Their offsets count from the item's struct in their area.
namespace espalier::core {

/// The rule of a collection's row.
struct CollectionRule {
  const void* blankState;
  const uint16_t* entities;  // the rows of an item's settings and state
  uint16_t entityCount;
  uint16_t label;   // a row, or 0
  uint16_t lastId;  // the row of the private setting with the highest id that has been given
  uint16_t stateOffset;
  uint16_t stateSize;  // of one item
  uint16_t firstMark;
};

struct Collections {
  const uint16_t* rows;
  uint32_t count;
  uint32_t markCount;
};

/// The rule of a number with kRef.
struct RefRule {
  NumberRule number;
  const char* collection;
};

constexpr uint32_t kMaxId = 0xFFFF;
constexpr size_t kNoSlot = 0xFF;
/// A command has no place in its item, so its offset has the slot above this bit.
constexpr size_t kSlotShift = 16;

inline bool hasCollections() { return kUsesCollections && schema.collections; }
inline bool isCollection(const Field& field) { return kUsesCollections && field.has(kCollection); }
inline bool isItem(const Field& field) { return kUsesCollections && field.has(kItem); }
inline bool isItemMember(const Field& field) { return kUsesCollections && field.has(kItemMember); }
inline bool isItemId(const Field& field) { return kUsesCollections && field.has(kItemId); }
inline bool isInItem(const Field& field) { return kUsesCollections && field.has(kInItem); }
/// Whether it has a place in each slot that `offsetInSlot` gives.
inline bool isItemOrMember(const Field& field) { return kUsesCollections && field.has(kItem | kItemMember); }

inline size_t collectionCount() { return hasCollections() ? flash::load(schema.collections->count) : 0; }
const Field& collectionAt(size_t index);
/// The collection that the field is, or lies in.
const Field& collectionOf(const Field& field);
CollectionRule ruleOf(const Field& collection);

/// The slot of a value in an item.
size_t slotOf(const Field& field, size_t offset);
size_t offsetInSlot(const Field& itemOrMember, size_t slot);
/// The default of an item's setting, in flash.
const uint8_t* defaultOfMember(const Field& member);

/// The slots in the owner's order, given the collection's value.
uint8_t* orderIn(const Field& collection, const uint8_t* value);

/// Where a collection's or an array's item lies in it.
inline size_t itemOffset(const Field& array, const uint8_t* value, size_t position) {
  return (isCollection(array) ? orderIn(array, value)[position] : position) * array.children()->size();
}

/// The items of one collection, in the live or the staged settings.
class ItemList {
 public:
  explicit ItemList(const Field& collection, void* settings = schema.live)
      : field_(collection), value_(static_cast<uint8_t*>(settings) + collection.offset()) {}

  size_t size() const;
  uint8_t* order() const { return orderIn(field_, value_); }
  uint8_t* item(size_t slot) const { return value_ + slot * field_.children()->size(); }
  uint32_t idIn(size_t slot) const;
  uint32_t idAt(size_t position) const { return idIn(order()[position]); }
  /// kNoSlot when there is no such item.
  size_t slotWith(uint32_t id) const;
  /// `kNoSlot` for a free slot, but while a write fills it.
  size_t positionOf(size_t slot) const;

  /// Whether the same items stand in the same order.
  bool hasIdsOf(const ItemList& other) const;
  /// As a JSON array.
  void writeIds(Writer& out) const;

  void setId(size_t slot, uint32_t id) const;
  /// Gives a slot the defaults and the id 0.
  void clearSlot(size_t slot) const;
  /// Empties the list, so that the items of a write take the slots one by one.
  void clear() const;
  /// Appends an item that has the defaults. Returns its slot, or kNoSlot when the list is full.
  size_t add(uint32_t id) const;
  void remove(size_t slot) const;

 private:
  const Field& field_;
  uint8_t* value_;
};

/// The id of the item that a value lies in: 0 in a free slot, and outside items.
inline uint32_t itemIdOf(const Field& field, size_t offset, void* settings = schema.live) {
  return isInItem(field) ? ItemList(collectionOf(field), settings).idIn(slotOf(field, offset)) : 0;
}

/// Writes what stands for the item in a path.
void writeItemName(Writer& out, const Field& item, size_t slot, ItemName name);

}  // namespace espalier::core
