#include "target.h"

#include "../schema/value.h"

namespace espalier::core {
namespace {

bool readIndex(std::string_view name, size_t limit, size_t& index) {
  for (const char digit : name) {
    if (!isDecimal(digit) || (index = index * 10 + static_cast<size_t>(digit - '0')) >= limit) return false;
  }
  return !name.empty();
}

/// Checks the way from the root down to `field`, and sets `base` to the field's offset.
bool isReachable(const Field& field, size_t offset, const uint8_t* area, size_t& base) {
  if (!field.parent()) return true;
  if (isItemOrMember(field)) {
    base = offsetInSlot(field, slotOf(field, offset));
    return true;
  }
  const Field& parent = *field.parent();
  if (!isReachable(parent, offset, area, base)) return false;
  const uint8_t* outer = area + base;
  if (presenceOf(parent, outer) != Presence::Present) return false;
  if (parent.kind() != Kind::Array) {
    base += field.offset();
    return true;
  }
  const size_t index = (offset - base) / field.size();
  base += index * field.size();
  return index < itemCount(parent, outer);
}

}  // namespace

bool Target::enterView(std::string_view name) {
  const int position = indexInList(ESPALIER_TEXT("value values info entities commands"), name);
  if (position < 0 || !field().parent() || isCommand() || (position > 0 && !isOpenGroup() && !isItemRoute()))
    return false;
  view_ = position < 2 ? View::Values : position == 2 ? View::Titled : position == 3 ? View::Entities : View::Commands;
  closed_ = true;
  return true;
}

void Target::enterItem(uint32_t id) {
  place_ = place_.item(0);
  id_ = static_cast<uint16_t>(id);
}

size_t Target::shift() const {
  const size_t slot = ItemList(collectionOf(field())).slotWith(id_);
  return slot == kNoSlot ? 0 : offsetInSlot(field(), slot) - offsetInSlot(field(), 0);
}

bool Target::enter(std::string_view name) {
  if (closed_ || isCommand()) return false;
  const Field& parent = field();
  size_t index = 0;
  if (isCollection(parent)) {
    if (!readIndex(name, kMaxId + 1, index) || index == 0) return enterView(name);
    enterItem(static_cast<uint32_t>(index));
    return true;
  }
  if (parent.kind() == Kind::Array && readIndex(name, parent.count(), index)) {
    place_ = place_.item(index);
    return true;
  }
  const Field* member = parent.hasMembers() ? findMember(parent, name, Naming::AnyCase) : nullptr;
  if (!member || !mayRead(*member, Role::Admin)) return enterView(name);
  if (insideEntity_ && member->has(kConfig)) {
    place_ = place_.member(*member);
  } else if (insideEntity_) {
    place_ = {member, place_.value + member->offset(), nullptr};
  } else if (isItemMember(*member)) {
    const uint8_t* fallback = member->has(kConfig) ? defaultOfMember(*member) : nullptr;
    place_ = {member, areaOf(*member, schema.staged) + offsetInSlot(*member, 0), fallback};
  } else {
    const uint8_t* fallback = member->has(kConfig) ? stagedRoot().fallback + member->offset() : nullptr;
    place_ = {member, areaOf(*member, schema.staged) + member->offset(), fallback};
  }
  insideEntity_ = insideEntity_ || member->has(kEntity);
  view_ = parent.parent() && !isCollection(*member) ? View::Entity : View::Values;
  return true;
}

bool Target::follow(std::string_view& path) {
  while (!path.empty()) {
    std::string_view rest = path;
    if (!enter(takeUntil(rest, '/'))) return false;
    path = rest;
  }
  return true;
}

bool Target::exists(StateCopy copy) const {
  if (id() && ItemList(collectionOf(field())).slotWith(id()) == kNoSlot) return false;
  size_t base = 0;
  return isReachable(field(), offset(), areaOf(field(), schema.live, copy), base);
}

}  // namespace espalier::core
