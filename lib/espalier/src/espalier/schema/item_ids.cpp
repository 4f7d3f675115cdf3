#include "item_ids.h"

#include <algorithm>

#include "items.h"
#include "value.h"

namespace espalier::core {
namespace {

const Field& lastIdOf(const Field& collection) { return schema.fields[ruleOf(collection).lastId]; }

uint32_t highestOfBoth(const Field& collection) {
  return std::max(highestId(collection, schema.live), highestId(collection, schema.staged));
}

bool repeatsId(const ItemList& list, size_t position) {
  return list.idAt(position) && list.slotWith(list.idAt(position)) != list.order()[position];
}

void moveToSlot(const Field& collection, size_t position, size_t slot) {
  const ItemList staged(collection, schema.staged);
  uint8_t& from = staged.order()[position];
  if (from == slot) return;
  std::swap_ranges(staged.item(slot), staged.item(slot) + collection.children()->size(), staged.item(from));
  if (const size_t displaced = staged.positionOf(slot); displaced != kNoSlot) staged.order()[displaced] = from;
  from = static_cast<uint8_t>(slot);
}

void clearFreeSlots(const Field& collection) {
  const ItemList staged(collection, schema.staged);
  for (size_t slot = 0; slot < collection.count(); slot++) {
    if (staged.positionOf(slot) == kNoSlot) staged.clearSlot(slot);
  }
}

}  // namespace

// A factory file's items have their ids without anything being stored, so the list counts too.
uint32_t highestId(const Field& collection, void* settings) {
  const Field& lastId = lastIdOf(collection);
  auto highest = static_cast<uint32_t>(numberIn(lastId, areaOf(lastId, settings) + lastId.offset()));
  const ItemList list(collection, settings);
  for (size_t position = 0; position < list.size(); position++) highest = std::max(highest, list.idAt(position));
  return highest;
}

uint32_t nextId(const Field& collection, Fault& fault) {
  const uint32_t highest = highestOfBoth(collection);
  if (highest < kMaxId) return highest + 1;
  fault.setAt(collection, collection.offset(), 409,
              ESPALIER_TEXT("has given every id up to 65535; give the new item a free one through /api/config"));
  return 0;
}

bool settleItems(const Field& collection, Fault& fault) {
  const ItemList live(collection);
  const ItemList staged(collection, schema.staged);
  if (!memcmp(live.item(0), staged.item(0), collection.size())) return true;
  for (size_t position = 0; position < staged.size(); position++) {
    const size_t slot = staged.order()[position];
    if (repeatsId(staged, position)) {
      const Field& id = *collection.children()->begin();
      return fault.setAt(id, offsetInSlot(id, slot), 400, ESPALIER_TEXT("is that of an earlier item too"));
    }
    if (!staged.idIn(slot)) staged.setId(slot, nextId(collection, fault));
    if (!staged.idIn(slot)) return false;
  }
  for (size_t position = 0; position < staged.size(); position++) {
    if (const size_t slot = live.slotWith(staged.idAt(position)); slot != kNoSlot)
      moveToSlot(collection, position, slot);
  }
  clearFreeSlots(collection);
  if (staged.hasIdsOf(live)) return true;
  const Field& lastId = lastIdOf(collection);
  setNumber(lastId, areaOf(lastId, schema.staged) + lastId.offset(), highestOfBoth(collection));
  return true;
}

void settleStoredItems(const Field& collection) {
  const ItemList staged(collection, schema.staged);
  for (size_t position = 0; position < staged.size(); position++) {
    if (staged.idAt(position) && !repeatsId(staged, position)) continue;
    uint32_t id = highestId(collection, schema.staged) % kMaxId + 1;
    while (staged.slotWith(id) != kNoSlot) id++;
    staged.setId(staged.order()[position], id);
  }
  clearFreeSlots(collection);
}

}  // namespace espalier::core
