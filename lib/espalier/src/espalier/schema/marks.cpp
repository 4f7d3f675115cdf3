#include "marks.h"

namespace espalier::core {

ValueRef itemValueWith(size_t mark) {
  size_t index = collectionCount() - 1;
  while (mark < flash::load(collectionAt(index).rule<CollectionRule>()->firstMark)) index--;
  const CollectionRule rule = ruleOf(collectionAt(index));
  const Field& entity = schema.fields[flash::load(rule.entities[(mark - rule.firstMark) % rule.entityCount])];
  return {&entity, offsetInSlot(entity, (mark - rule.firstMark) / rule.entityCount), mark};
}

size_t markInItem(const Field& entity, size_t offset) {
  const CollectionRule rule = ruleOf(collectionOf(entity));
  size_t index = 0;
  while (&schema.fields[flash::load(rule.entities[index])] != &entity) index++;
  return rule.firstMark + slotOf(entity, offset) * rule.entityCount + index;
}

}  // namespace espalier::core
