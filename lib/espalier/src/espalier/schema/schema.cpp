#include "schema.h"

#include "items.h"

namespace espalier::core {
namespace {

/// Returns the offset of `field` itself, from which the index of an item below it follows.
size_t writeSteps(Writer& out, const Field& field, size_t offset, const Field* top, ItemName itemName) {
  if (&field == top || !field.parent()) return 0;
  const Field& parent = *field.parent();
  if (isItemOrMember(field)) {
    const size_t slot = slotOf(field, offset);
    writeSteps(out, parent, isItem(field) ? 0 : offsetInSlot(parent, slot), top, itemName);
    isItem(field) ? writeItemName(out.put('/'), field, slot, itemName) : void(out.put('/').text(field.name()));
    return offsetInSlot(field, slot);
  }
  const size_t base = writeSteps(out, parent, offset, top, itemName);
  if (&parent != top) out.put('/');
  if (parent.kind() != Kind::Array) {
    out.text(field.name());
    return base + field.offset();
  }
  const size_t index = (offset - base) / field.size();
  out.integer(static_cast<int64_t>(index));
  return base + index * field.size();
}

}  // namespace

bool mayRead(const Field& field, Role role) {
  if (field.has(kPrivate) || (role != Role::Admin && field.has(kAdminOnly))) return false;
  return role != Role::Guest || field.has(kState | kGuestsCall | kItemId);
}

bool mayReadPath(const Field& field, Role role) {
  for (const Field* at = &field; at; at = at->parent()) {
    if (!mayRead(*at, role)) return false;
  }
  return true;
}

Access accessToCall(const Field& command) {
  return command.has(kGuestsCall) ? Access::Public : command.has(kViewersCall) ? Access::Viewer : Access::Admin;
}

bool mayCall(const Field& command, Role role) {
  return role == Role::Admin || command.has(role == Role::Viewer ? kGuestsCall | kViewersCall : kGuestsCall);
}

uint8_t* areaOf(const Field& field, void* settings) {
  return static_cast<uint8_t*>(field.has(kConfig) ? settings : field.has(kState) ? schema.state : schema.call);
}

void writePath(Writer& out, const Field& field, size_t offset, bool withinModule) {
  writeSteps(out, field, offset, withinModule ? &moduleField(field.module()) : &rootField(), kLiveId);
}

void writePath(Writer& out, const Field& field, size_t offset, ItemName itemName) {
  writeSteps(out, field, offset, &rootField(), itemName);
}

const Field& fieldAt(const Field& from, Flag area, size_t offset, size_t size) {
  if (from.kind() == Kind::Array) {
    const Field& item = *from.children();
    return size > item.size() ? from : fieldAt(item, area, offset % item.size(), size);
  }
  if (!from.hasMembers()) return from;
  for (const Field& member : from) {
    if (!member.has(area)) continue;
    if (member.kind() == Kind::Group) {
      const Field& inner = fieldAt(member, area, offset, size);
      if (&inner != &member) return inner;
    } else if (offset >= member.offset() && offset + size <= member.offset() + member.size()) {
      return fieldAt(member, area, offset - member.offset(), size);
    }
  }
  return from;
}

}  // namespace espalier::core
