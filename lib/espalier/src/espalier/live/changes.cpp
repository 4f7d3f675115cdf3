#include "changes.h"

#include "../channel.h"
#include "../schema/marks.h"
#include "../schema/value.h"
#include "../schema/walk.h"
#include "../storage/settings.h"
#include "../sync/locks.h"
#include "item_lists.h"

namespace espalier::core::live {
namespace {

/// A message takes no further value once it has this size.
constexpr size_t kFullMessage = 768;

/// The messages go round the modules, each with its settings and then its state.
uint8_t nextPart[ESPALIER_MAX_CLIENTS];
/// Within that part, the mark to go on from.
uint16_t nextMark[ESPALIER_MAX_CLIENTS];

bool isValue(const Field& field) { return field.has(kEntity) && field.has(kConfig | kState); }

size_t findUnsent(const Part& part, size_t from) {
  for (; from < markCount(); from++) {
    if (!(schema.unsent[from] >> part.clientIndex & 1)) continue;
    const ValueRef value = valueWith(from);
    const Field& field = *value.field;
    if (field.module() == part.module && field.has(part.isState ? kState : kConfig) && mayRead(field, part.role) &&
        (!kUsesCollections || (isValue(field) && value.exists())))
      break;
  }
  return from;
}

void writeChange(Writer& out, const ValueRef& value, Role role) {
  const Field& field = *value.field;
  writePath(out.put('[').put('"'), field, value.offset, true);
  out.put('"');
  if (field.has(kSecret) || presenceOf(field, areaOf(field) + value.offset) != Presence::Absent) {
    Walk(field, value.offset, View::Values, role).writeAll(out.put(','));
  }
  out.put(']');
}

}  // namespace

void markAllUnsent(size_t clientIndex) {
  nextPart[clientIndex] = 0;
  nextMark[clientIndex] = 0;
  for (size_t i = 0; i < markCount(); i++) {
    if (isValue(*valueWith(i).field)) schema.unsent[i] |= static_cast<uint8_t>(1 << clientIndex);
  }
  if (hasCollections()) markListsUnsent(clientIndex);
}

void publishState() {
  const auto* now = static_cast<const uint8_t*>(schema.state);
  if (!memcmp(now, schema.publishedState, schema.stateSize)) return;
  const DataLock lock;
  for (size_t i = 0; i < markCount(); i++) {
    const ValueRef value = valueWith(i);
    const Field& field = *value.field;
    if (!field.has(kEntity) || !field.has(kState)) continue;
    if (!memcmp(now + value.offset, schema.publishedState + value.offset, field.size())) continue;
    value.unsent() = kToAll;
    if (kUsesPersist && field.has(kDeferred)) value.notes() |= kUnsaved;
  }
  memcpy(schema.publishedState, now, schema.stateSize);
}

bool writeChanges(Writer& out, size_t clientIndex, Role role, const size_t& size, bool catchingUp) {
  const size_t parts = rootField().count() * 2;
  const size_t end = markCount();
  uint8_t& turn = nextPart[clientIndex];
  uint16_t& cursor = nextMark[clientIndex];
  Part part{clientIndex, role, 0, false};
  size_t mark = end;
  for (size_t tried = 0;; tried++, turn++, cursor = 0) {
    if (tried > parts || (turn == parts && catchingUp)) return false;
    if (turn == parts) turn = 0;
    part.module = turn / 2;
    part.isState = turn % 2;
    mark = findUnsent(part, cursor);
    if (mark < end || (hasCollections() && cursor == 0 && hasUnsentLists(part))) break;
  }

  const Field& module = moduleField(part.module);
  out.text(ESPALIER_TEXT("{\"type\":")).quoted(part.isState ? ESPALIER_TEXT("state") : ESPALIER_TEXT("config"));
  out.text(ESPALIER_TEXT(",\"module\":")).quoted(module.name()).text(ESPALIER_TEXT(",\"changes\":["));
  for (bool isFirst = true; mark < end && size < kFullMessage; isFirst = false) {
    writeChange(isFirst ? out : out.put(','), valueWith(mark), role);
    schema.unsent[mark] &= static_cast<uint8_t>(~(1 << clientIndex));
    mark = findUnsent(part, mark + 1);
  }
  out.put(']');
  cursor = static_cast<uint16_t>(mark);
  // State may never rest, so for that the end of a round has to do.
  const bool isComplete = part.isState ? mark == end : findUnsent(part, 0) == end;
  if (hasCollections() && isComplete) writeLists(out, part);
  // The tag tells the client that it now has one whole version of the module's settings.
  if (isComplete && !part.isState) out.text(ESPALIER_TEXT(",\"etag\":")).quoted(settings::Tag(module, role).text);
  out.put('}');
  return true;
}

}  // namespace espalier::core::live
