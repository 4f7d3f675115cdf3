#include "choice.h"

#include <espalier/text.h>

#include "message_pack.h"

namespace espalier::modules::telemetry {
namespace {

using Kind = Field::Kind;
using Presence = Field::Presence;

// Secrets need no check: they are settings, and no setting is sent.
bool isGuarded(Field field) { return !field.mayRead(Role::Viewer); }

bool isCollection(Field field) { return kUsesCollections && field.kind() == Kind::Collection; }

/// An item need not exist, since it may come with the same write as the path, or later.
const char* findState(std::string_view path, Field& field) {
  field = Field::root();
  while (!path.empty()) {
    if (field.kind() == Kind::Array) return ESPALIER_TEXT("leads into an array; choose all of the array");
    const std::string_view name = text::takeUntil(path, '/');
    uint32_t id = 0;
    field = isCollection(field) && text::parseUnsigned(name, id) && id ? field.anyItem() : field.find(name);
    if (!field) return ESPALIER_TEXT("names nothing on this device; /api/<module>/entities lists what there is");
    if (!field.hasState()) return ESPALIER_TEXT("has no state; settings and commands are not sent");
    if (isGuarded(field)) return ESPALIER_TEXT("is for administrators only, and is never sent");
  }
  return nullptr;
}

void packScalar(Writer& out, Field field) {
  if (field.kind() == Kind::Boolean) return packBoolean(out, field.number() != 0);
  if (field.kind() == Kind::Integer || field.kind() == Kind::Number) return packNumber(out, field.number());
  const bool isText = field.kind() == Kind::String || field.number() < static_cast<double>(field.choiceCount());
  isText ? packText(out, field.text()) : packNull(out);
}

/// Items are keyed by their ids, so that a listener finds a value at its path in the API.
void packKey(Writer& out, Field member) {
  if (!isCollection(member.parent())) return packText(out, member.name());
  char id[8];
  BufferWriter(id).integer(member.id());
  packText(out, id);
}

}  // namespace

const char* objectionTo(std::string_view path) {
  Field field;
  return findState(path, field);
}

Choice::Choice() {
  for (const auto& path : config.paths) {
    Field field;
    if (findState(path, field)) continue;
    if (kUsesCollections) field = Field::root().find(path);
    if (field) fields_.push(field);
  }
}

Choice::Share Choice::shareOf(Field member, Share ofParent) const {
  // The zeros of a module that has not started are no readings.
  if (!member.hasState() || isGuarded(member) || !member.isStarted() || member.presence() == Presence::Omitted) {
    return Share::None;
  }
  if (ofParent == Share::All) return Share::All;
  Share share = Share::None;
  for (const Field chosen : fields_) {
    if (chosen == member) return Share::All;
    if (member.contains(chosen)) share = Share::Some;
  }
  return share;
}

void Choice::pack(Writer& out) const { pack(out, Field::root(), Share::Some); }

void Choice::pack(Writer& out, Field field, Share share) const {
  if (isGuarded(field) || field.presence() != Presence::Present) return packNull(out);
  const bool isArray = field.kind() == Kind::Array;
  const bool hasMembers = field.kind() == Kind::Object || field.kind() == Kind::Group || isCollection(field) ||
                          (kUsesCollections && field.kind() == Kind::Item);
  if (!isArray && !hasMembers) return packScalar(out, field);
  const auto shareIn = [&](Field child) { return isArray ? share : shareOf(child, share); };
  size_t count = 0;
  for (const Field child : field) count += shareIn(child) != Share::None;
  isArray ? packArray(out, count) : packMap(out, count);
  for (const Field child : field) {
    const Share ofChild = shareIn(child);
    if (ofChild == Share::None) continue;
    if (!isArray) packKey(out, child);
    pack(out, child, ofChild);
  }
}

}  // namespace espalier::modules::telemetry
