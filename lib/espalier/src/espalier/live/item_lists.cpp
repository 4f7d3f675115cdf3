#include "item_lists.h"

#include "../schema/items.h"

namespace espalier::core::live {
namespace {

uint8_t& unsentOf(const Field& collection, bool isState) {
  return schema.unsent[(isState ? collection.children() : &collection) - schema.fields];
}

bool isUnsent(const Field& collection, const Part& part) {
  return collection.module() == part.module && (unsentOf(collection, part.isState) >> part.clientIndex & 1) &&
         (part.role != Role::Guest || (part.isState && collection.has(kState)));
}

}  // namespace

void markListsUnsent(size_t clientIndex) {
  for (size_t i = 0; i < collectionCount(); i++) {
    for (const bool isState : {false, true})
      unsentOf(collectionAt(i), isState) |= static_cast<uint8_t>(1 << clientIndex);
  }
}

bool hasUnsentLists(const Part& part) {
  for (size_t i = 0; i < collectionCount(); i++) {
    if (isUnsent(collectionAt(i), part)) return true;
  }
  return false;
}

void writeLists(Writer& out, const Part& part) {
  if (!hasUnsentLists(part)) return;
  out.text(ESPALIER_TEXT(",\"items\":"));
  char separator = '{';
  for (size_t i = 0; i < collectionCount(); i++) {
    const Field& collection = collectionAt(i);
    if (!isUnsent(collection, part)) continue;
    ItemList(collection).writeIds(out.put(separator).quoted(collection.name()).put(':'));
    separator = ',';
    unsentOf(collection, part.isState) &= static_cast<uint8_t>(~(1 << part.clientIndex));
  }
  out.put('}');
}

}  // namespace espalier::core::live
