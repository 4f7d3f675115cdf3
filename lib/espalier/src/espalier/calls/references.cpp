#include "references.h"

#include "../schema/visit.h"
#include "../storage/entries.h"

namespace espalier::core {
namespace {

const Field& referredBy(const Field& ref) {
  return *findMember(moduleField(ref.module()), flash::load(ref.rule<RefRule>()->collection), Naming::Exact);
}

bool isListed(const Field& ref, const uint8_t* value, void* settings) {
  return ItemList(referredBy(ref), settings).slotWith(static_cast<uint32_t>(numberIn(ref, value))) != kNoSlot;
}

bool refuseUnknown(Fault& fault, const Field& ref, size_t offset) {
  return fault.setAt(ref, offset, 400, ESPALIER_TEXT("must be "), ref.expected());
}

/// As in `programs/7 "Morning"`.
void nameItem(Writer& out, const Field& collection, void* settings, size_t slot) {
  const ItemList list(collection, settings);
  out.text(collection.name()).put('/').integer(list.idIn(slot));
  const size_t row = ruleOf(collection).label;
  const Field& label = schema.fields[row];
  const std::string_view text = row ? stringIn(label, list.item(slot) + label.offset()) : std::string_view();
  if (!text.empty()) out.put(' ').put('"').text(text).put('"');
}

bool refuseRemoval(Fault& fault, const Field& ref, const Field& entity, size_t offset) {
  fault.setAt(ref, offset, 409, nullptr);
  BufferWriter out(fault.message);
  const auto id = static_cast<int64_t>(numberIn(ref, areaOf(ref, schema.staged) + offset));
  out.text(referredBy(ref).name()).put('/').integer(id).text(ESPALIER_TEXT(" is still used by "));
  if (isInItem(ref)) {
    nameItem(out, collectionOf(ref), schema.staged, slotOf(ref, offset));
  } else {
    writePath(out, entity, entity.offset(), true);
  }
  return false;
}

}  // namespace

bool checkReferences(Fault& fault) {
  return visitValues(rootField(), schema.staged, kRef, [&](const Field& ref, const uint8_t* value) {
    if (isListed(ref, value, schema.staged)) return true;
    const auto offset = static_cast<size_t>(value - areaOf(ref, schema.staged));
    const Field* entity = &ref;
    while (!entity->has(kEntity)) entity = entity->parent();
    if (isEdited(valueWith(markOf(*entity, offset)))) return refuseUnknown(fault, ref, offset);
    // One that a change of the schema has left without its item stands in the way of nothing else.
    return !isListed(ref, value, schema.live) || refuseRemoval(fault, ref, *entity, offset);
  });
}

bool checkReferences(const Field& command, Fault& fault) {
  return visitValues(command, schema.call, kRef, [&](const Field& ref, const uint8_t* value) {
    return isListed(ref, value, schema.live) || refuseUnknown(fault, ref, static_cast<size_t>(value - areaOf(ref)));
  });
}

}  // namespace espalier::core
