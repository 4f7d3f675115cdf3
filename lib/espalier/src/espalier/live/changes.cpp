#include "changes.h"

#include "../channel.h"
#include "../schema/in_use.h"
#include "../schema/value.h"
#include "../schema/walk.h"
#include "../storage/settings.h"
#include "../sync/locks.h"

namespace espalier::core::live {
namespace {

/// A message takes no further value once it has this size.
constexpr size_t kFullMessage = 768;

/// The messages go round the modules, each with its settings and then its state.
uint8_t nextPart[ESPALIER_MAX_CLIENTS];
/// Within that part, the field to go on from.
uint16_t nextField[ESPALIER_MAX_CLIENTS];

bool isValue(const Field& field) { return field.has(kEntity) && field.has(kConfig | kState); }

size_t findUnsent(size_t clientIndex, Role role, size_t part, size_t from) {
  for (; from < schema.fieldCount; from++) {
    const Field& field = schema.fields[from];
    if ((schema.unsent[from] >> clientIndex & 1) && field.module() == part / 2 &&
        field.has(part % 2 ? kState : kConfig) && mayRead(field, role))
      break;
  }
  return from;
}

void writeChange(Writer& out, const Field& field, Role role) {
  writePath(out.put('[').put('"'), field, field.offset(), true);
  out.put('"');
  if (field.has(kSecret) || presenceOf(field, areaOf(field) + field.offset()) != Presence::Absent) {
    Walk(field, field.offset(), View::Values, role).writeAll(out.put(','));
  }
  out.put(']');
}

}  // namespace

void markAllUnsent(size_t clientIndex) {
  nextPart[clientIndex] = 0;
  nextField[clientIndex] = 0;
  for (size_t i = 0; i < schema.fieldCount; i++) {
    if (isValue(schema.fields[i])) schema.unsent[i] |= static_cast<uint8_t>(1 << clientIndex);
  }
}

void publishState() {
  const auto* now = static_cast<const uint8_t*>(schema.state);
  if (!memcmp(now, schema.publishedState, schema.stateSize)) return;
  const DataLock lock;
  for (size_t i = 0; i < schema.fieldCount; i++) {
    const Field& field = schema.fields[i];
    if (!field.has(kEntity) || !field.has(kState)) continue;
    if (!memcmp(now + field.offset(), schema.publishedState + field.offset(), field.size())) continue;
    schema.unsent[i] = kToAll;
    if (kUsesPersist && field.has(kDeferred)) schema.notes[i] |= kUnsaved;
  }
  memcpy(schema.publishedState, now, schema.stateSize);
}

bool writeChanges(Writer& out, size_t clientIndex, Role role, const size_t& size, bool catchingUp) {
  const size_t parts = rootField().count() * 2;
  uint8_t& part = nextPart[clientIndex];
  size_t index = schema.fieldCount;
  for (size_t tried = 0; tried <= parts; tried++, part++, nextField[clientIndex] = 0) {
    if (part == parts && catchingUp) return false;
    if (part == parts) part = 0;
    if ((index = findUnsent(clientIndex, role, part, nextField[clientIndex])) < schema.fieldCount) break;
  }
  if (index == schema.fieldCount) return false;

  const Field& module = moduleField(part / 2);
  const bool isState = part % 2;
  out.text(ESPALIER_TEXT("{\"type\":")).quoted(isState ? ESPALIER_TEXT("state") : ESPALIER_TEXT("config"));
  out.text(ESPALIER_TEXT(",\"module\":")).quoted(module.name()).text(ESPALIER_TEXT(",\"changes\":"));
  for (char separator = '['; index < schema.fieldCount && size < kFullMessage; separator = ',') {
    writeChange(out.put(separator), schema.fields[index], role);
    schema.unsent[index] &= static_cast<uint8_t>(~(1 << clientIndex));
    index = findUnsent(clientIndex, role, part, index + 1);
  }
  out.put(']');
  nextField[clientIndex] = static_cast<uint16_t>(index);
  // The tag tells the client that it now has one whole version of the module's settings.
  if (!isState && findUnsent(clientIndex, role, part, 0) == schema.fieldCount) {
    out.text(ESPALIER_TEXT(",\"etag\":")).quoted(settings::Tag(module, role).text);
  }
  out.put('}');
  return true;
}

}  // namespace espalier::core::live
