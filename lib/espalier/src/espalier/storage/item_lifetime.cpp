#include "item_lifetime.h"

namespace espalier::core {
namespace {

void renewSlot(const CollectionRule& rule, size_t slot) {
  const size_t offset = rule.stateOffset + slot * rule.stateSize;
  for (uint8_t* state : {static_cast<uint8_t*>(schema.state), schema.publishedState}) {
    if (rule.blankState) flash::copy(state + offset, rule.blankState, rule.stateSize);
  }
  const size_t firstMark = rule.firstMark + slot * rule.entityCount;
  memset(schema.notes + firstMark, 0, rule.entityCount);
  memset(schema.unsent + firstMark, kToAll, rule.entityCount);
}

}  // namespace

bool renewSlots() {
  bool needsRestart = false;
  for (size_t i = 0; i < collectionCount(); i++) {
    const Field& collection = collectionAt(i);
    const Field& item = *collection.children();
    const ItemList live(collection);
    const ItemList staged(collection, schema.staged);
    if (staged.hasIdsOf(live) && !memcmp(staged.order(), live.order(), live.size())) continue;
    // The collection's own mark tells of the list among the settings, and the item's among the state.
    schema.unsent[&item - schema.fields] = kToAll;
    for (size_t slot = 0; slot < collection.count(); slot++) {
      if (live.idIn(slot) == staged.idIn(slot)) continue;
      needsRestart = needsRestart || (live.idIn(slot) && item.has(kRestart));
      renewSlot(ruleOf(collection), slot);
    }
  }
  return needsRestart;
}

}  // namespace espalier::core
