#include "value.h"

#include "items.h"

namespace espalier::core {
namespace {

size_t countOffset(const Field& array) { return (array.count() * array.children()->size() + 1) & ~size_t{1}; }

}  // namespace

Presence presenceOf(const Field& field, const uint8_t* value) {
  if (!field.has(kOptional | kNullable)) return Presence::Present;
  const auto presence = static_cast<Presence>(value[field.width()]);
  if (presence == Presence::Present || (field.has(kOptional) && field.has(kNullable))) return presence;
  return field.has(kOptional) ? Presence::Absent : Presence::Null;
}

void setPresence(const Field& field, uint8_t* value, Presence presence) {
  if (field.size() > field.width()) value[field.width()] = static_cast<uint8_t>(presence);
}

size_t itemCount(const Field& array, const uint8_t* value) {
  uint16_t count;
  memcpy(&count, value + countOffset(array), sizeof count);
  return count < array.count() ? count : array.count();
}

void setItemCount(const Field& array, uint8_t* value, size_t count) {
  const auto narrow = static_cast<uint16_t>(count);
  memcpy(value + countOffset(array), &narrow, sizeof narrow);
}

// Every supported processor is little-endian, so a narrow integer is the start of a wide one.
double numberIn(const Field& field, const uint8_t* value) {
  if (field.kind() == Kind::Real) {
    double real;
    memcpy(&real, value, sizeof real);
    return real;
  }
  int64_t wide = field.kind() == Kind::Signed && value[field.width() - 1] >= 0x80 ? -1 : 0;
  memcpy(&wide, value, field.width());
  return static_cast<double>(wide);
}

void setNumber(const Field& field, uint8_t* value, double number) {
  if (field.kind() == Kind::Real) {
    memcpy(value, &number, sizeof number);
  } else {
    const auto wide = static_cast<int64_t>(number);
    memcpy(value, &wide, field.width());
  }
}

std::string_view stringIn(const Field& field, const uint8_t* value) {
  size_t size = 0;
  while (size + 1 < field.width() && value[size]) size++;
  return {reinterpret_cast<const char*>(value), size};
}

Text optionAt(const Field& choice, size_t index) {
  const char* option = choice.rule<char>();
  while (index--) option += Text(option).size() + 1;
  return option;
}

bool isSameValue(const Field& field, const uint8_t* a, const uint8_t* b) {
  if (presenceOf(field, a) != presenceOf(field, b)) return false;
  if (presenceOf(field, a) != Presence::Present) return true;
  if (field.hasMembers()) {
    for (const Field& member : field) {
      if (member.has(kConfig) && !isSameValue(member, a + member.offset(), b + member.offset())) return false;
    }
    return true;
  }
  if (field.kind() == Kind::Array) {
    const Field& item = *field.children();
    if (itemCount(field, a) != itemCount(field, b)) return false;
    for (size_t i = 0; i < itemCount(field, a); i++) {
      if (!isSameValue(item, a + itemOffset(field, a, i), b + itemOffset(field, b, i))) return false;
    }
    return true;
  }
  return field.kind() == Kind::String ? equals(stringIn(field, a), stringIn(field, b)) : !memcmp(a, b, field.width());
}

bool isPartOf(const Field& member, const Field& parent) {
  return member.has(parent.has(kConfig) ? kConfig : kCall) && member.has(kPrivate) == parent.has(kPrivate) &&
         !isItemId(member);
}

void resetValue(const Field& field, uint8_t* value, const uint8_t* fallback, bool keepSecrets) {
  if (keepSecrets && field.has(kSecret)) return;
  const bool staysPresent = field.kind() == Kind::Object && keepSecrets &&
                            presenceOf(field, value) == Presence::Present && field.size() > field.width() &&
                            flash::load(fallback[field.width()]) == static_cast<uint8_t>(Presence::Present);
  if (field.kind() != Kind::Group && !staysPresent) return flash::copy(value, fallback, field.size());
  for (const Field& member : field) {
    if (!isPartOf(member, field)) continue;
    resetValue(member, value + member.offset(), fallback + member.offset(), keepSecrets);
  }
}

}  // namespace espalier::core
