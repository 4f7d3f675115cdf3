#include "items.h"

#include "value.h"

namespace espalier::core {
namespace {

/// Where the first item's struct lies in a field's area, and how far the next one is from it.
struct Layout {
  explicit Layout(const Field& field) {
    const Field& collection = collectionOf(field);
    if (field.has(kConfig)) {
      start = collection.offset();
      stride = collection.children()->size();
    } else if (field.has(kState)) {
      const CollectionRule rule = ruleOf(collection);
      start = rule.stateOffset;
      stride = rule.stateSize;
    }
  }

  size_t start = 0;
  size_t stride = size_t{1} << kSlotShift;
};

}  // namespace

const Field& collectionAt(size_t index) {
  return schema.fields[flash::load(flash::load(schema.collections->rows)[index])];
}

const Field& collectionOf(const Field& field) { return field.has(kCollection) ? field : collectionOf(*field.parent()); }

CollectionRule ruleOf(const Field& collection) { return flash::load(*collection.rule<CollectionRule>()); }

size_t slotOf(const Field& field, size_t offset) {
  const Layout layout(field);
  return (offset - layout.start) / layout.stride;
}

size_t offsetInSlot(const Field& itemOrMember, size_t slot) {
  const Layout layout(itemOrMember);
  return layout.start + slot * layout.stride + itemOrMember.offset();
}

const uint8_t* defaultOfMember(const Field& member) {
  return collectionOf(member).children()->rule<uint8_t>() + member.offset();
}

uint8_t* orderIn(const Field& collection, const uint8_t* value) {
  return const_cast<uint8_t*>(value) + collection.count() * collection.children()->size() + sizeof(uint16_t);
}

size_t ItemList::size() const { return itemCount(field_, value_); }

uint32_t ItemList::idIn(size_t slot) const {
  uint16_t id;
  memcpy(&id, item(slot), sizeof id);
  return id;
}

void ItemList::setId(size_t slot, uint32_t id) const {
  const auto narrow = static_cast<uint16_t>(id);
  memcpy(item(slot), &narrow, sizeof narrow);
}

size_t ItemList::slotWith(uint32_t id) const {
  for (size_t position = 0; id && position < size(); position++) {
    if (idAt(position) == id) return order()[position];
  }
  return kNoSlot;
}

size_t ItemList::positionOf(size_t slot) const {
  for (size_t position = 0; position < size(); position++) {
    if (order()[position] == slot) return position;
  }
  return kNoSlot;
}

bool ItemList::hasIdsOf(const ItemList& other) const {
  if (size() != other.size()) return false;
  for (size_t position = 0; position < size(); position++) {
    if (idAt(position) != other.idAt(position)) return false;
  }
  return true;
}

void ItemList::writeIds(Writer& out) const {
  out.put('[');
  for (size_t position = 0; position < size(); position++) (position ? out.put(',') : out).integer(idAt(position));
  out.put(']');
}

void ItemList::clearSlot(size_t slot) const {
  flash::copy(item(slot), field_.children()->rule<uint8_t>(), field_.children()->size());
}

void ItemList::clear() const {
  for (size_t slot = 0; slot < field_.count(); slot++) order()[slot] = static_cast<uint8_t>(slot);
  setItemCount(field_, value_, 0);
}

size_t ItemList::add(uint32_t id) const {
  if (size() == field_.count()) return kNoSlot;
  size_t slot = 0;
  while (positionOf(slot) != kNoSlot) slot++;
  order()[size()] = static_cast<uint8_t>(slot);
  setItemCount(field_, value_, size() + 1);
  clearSlot(slot);
  setId(slot, id);
  return slot;
}

void ItemList::remove(size_t slot) const {
  const size_t position = positionOf(slot);
  memmove(order() + position, order() + position + 1, size() - position - 1);
  setItemCount(field_, value_, size() - 1);
}

void writeItemName(Writer& out, const Field& item, size_t slot, ItemName name) {
  const ItemList list(*item.parent(), name == kLiveId ? schema.live : schema.staged);
  if (name != kPosition) {
    out.integer(name > 0 ? static_cast<uint32_t>(name) : list.idIn(slot));
  } else {
    // An item that is still being read is not listed yet, and will be the last.
    const size_t position = list.positionOf(slot);
    out.integer(static_cast<int64_t>(position == kNoSlot ? list.size() : position));
  }
}

}  // namespace espalier::core
