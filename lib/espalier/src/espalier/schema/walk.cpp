#include "walk.h"

#include "value.h"

namespace espalier::core {
namespace {

bool isInsideEntity(const Field& field) {
  for (const Field* above = field.parent(); above; above = above->parent()) {
    if (above->has(kEntity)) return true;
  }
  return false;
}

}  // namespace

Walk Walk::ofStruct(const Shape& shape, const void* value, bool withSecrets) {
  // The offsets in a module count from the start of the area.
  Walk walk(*shape.field, 0, withSecrets ? View::Stored : View::Config, Role::Admin,
            reinterpret_cast<void*>(reinterpret_cast<uintptr_t>(value) - shape.offset));
  walk.ownArea_ = static_cast<uint8_t>(shape.area);
  return walk;
}

const uint8_t* Walk::valueAt(const Field& field, size_t offset) const {
  return ownArea_ ? reinterpret_cast<const uint8_t*>(reinterpret_cast<uintptr_t>(settings_) + offset)
                  : areaOf(field, settings_, stateCopy_) + (kUsesCollections ? static_cast<uint16_t>(offset) : offset);
}

// In a list, the groups above the entities leave no trace but in the names.
bool Walk::isFlattened(const Field& field) const {
  return isList() && (isCollection(field) || isItem(field) || (field.kind() == Kind::Group && !isInsideEntity(field)));
}

bool Walk::shows(const Field& field, size_t offset) const {
  const unsigned areas = view_ == View::Config                               ? kConfig
                         : view_ == View::Outcome || view_ == View::Commands ? kCall
                                                                             : kConfig | kState;
  if (!field.has(ownArea_ ? ownArea_ : areas) || (view_ != View::Stored && !mayRead(field, role_))) return false;
  if ((isItemId(field) && isList()) || (isCollection(field) && ownArea_ == kState)) return false;
  if (isList() || view_ == View::Titled) {
    if (field.has(kHidden)) return false;
    if (field.has(kEntity)) return true;
  }
  const bool masked = field.has(kSecret) && view_ != View::Stored;
  return masked || presenceOf(field, valueAt(field, offset)) != Presence::Absent;
}

void Walk::step(Writer& out) {
  if (const Field* start = start_) {
    start_ = nullptr;
    return open(out, *start, isItemMember(*start) ? offsetInSlot(*start, slot_) : offset_, true);
  }
  Level& level = levels_[depth_ - 1];
  const Field& field = *level.field;
  const bool isArray = field.kind() == Kind::Array;
  const bool flattened = isFlattened(field);
  const size_t count = isArray ? itemCount(field, valueAt(field, level.offset)) : field.count();
  while (level.next < count) {
    const size_t index = level.next++;
    const Field& child = field.children()[isArray ? 0 : index];
    if (isCollection(field)) slot_ = orderIn(field, valueAt(field, level.offset))[index];
    const size_t offset = isItemOrMember(child) ? offsetInSlot(child, slot_)
                                                : level.offset + (isArray ? index * child.size() : child.offset());
    if (!isArray && !shows(child, offset)) continue;
    if (!isFlattened(child)) {
      Level& list = flattened ? levels_[0] : level;
      if (list.any) out.put(',');
      list.any = true;
    }
    if (!isArray && !flattened) out.quoted(child.name()).put(':');
    return open(out, child, offset, false);
  }
  depth_--;
  if (!flattened || depth_ == 0) out.put(isArray || flattened ? ']' : '}');
  if (level.described) out.put('}');
}

bool Walk::describe(Writer& out, const Field& field, size_t offset, bool isStart) const {
  if (view_ < View::Titled || !(view_ == View::Entity ? isStart : field.has(kEntity))) return false;
  out.put('{');
  if (view_ != View::Titled) {
    out.text(ESPALIER_TEXT("\"name\":\""));
    writePath(out, field, offset, true);
    out.put('"').put(',').text(field.about());
  }
  out.text(field.label());
  if (view_ != View::Titled) {
    out.text(ESPALIER_TEXT("\"writable\":"));
    const bool mayWrite = field.kind() == Kind::Command ? mayCall(field, role_) : role_ == Role::Admin;
    out.boolean(!field.has(kState) && field.kind() != Kind::Group && !isItemId(field) && mayWrite);
    if (field.kind() == Kind::Command) return true;
    out.put(',');
  }
  out.text(ESPALIER_TEXT("\"value\":"));
  return true;
}

void Walk::open(Writer& out, const Field& field, size_t offset, bool isStart) {
  const bool described = describe(out, field, offset, isStart);
  if (field.kind() != Kind::Command || ownArea_) {
    const uint8_t* value = valueAt(field, offset);
    const bool present = presenceOf(field, value) == Presence::Present;
    if (field.has(kSecret) && (ownArea_ || !field.has(kCall)) && view_ != View::Stored) {
      out.text(ESPALIER_TEXT("{\"set\":")).boolean(present && *value).put('}');
    } else if (!present) {
      out.text(ESPALIER_TEXT("null"));
    } else if (field.kind() < Kind::Array) {
      writeScalar(out, field, value);
    } else {
      Level& level = levels_[depth_++];
      level = {&field, static_cast<uint16_t>(offset), 0, false, described};
      if (!isFlattened(field) || isStart) out.put(field.kind() == Kind::Array || isFlattened(field) ? '[' : '{');
      return;
    }
  }
  if (described) out.put('}');
}

void Walk::writeScalar(Writer& out, const Field& field, const uint8_t* value) const {
  if (field.kind() == Kind::String) {
    out.quoted(stringIn(field, value));
    return;
  }
  const double number = numberIn(field, value);
  if (field.kind() == Kind::Bool) {
    out.boolean(number != 0);
  } else if (field.kind() == Kind::Choice) {
    const auto index = static_cast<size_t>(number);
    index < field.count() ? out.quoted(optionAt(field, index)) : out.text(ESPALIER_TEXT("null"));
  } else if (field.kind() == Kind::Real && !field.has(kConfig) && view_ != View::Stored &&
             __builtin_fabs(number) < 1e6 && static_cast<double>(static_cast<float>(number)) == number) {
    // Sensors give floats, and 21.3f should not read 21.299999237060547.
    out.number(static_cast<float>(number));
  } else {
    out.number(number);
  }
}

}  // namespace espalier::core
