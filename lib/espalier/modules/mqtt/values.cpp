#include "values.h"

#include <espalier/changes.h>
#include <espalier/clock.h>
#include <espalier/text.h>

#include <utility>

#include "exposure.h"
#include "items.h"
#include "outgoing.h"
#include "requests.h"
#include "topics.h"

namespace espalier::modules::mqtt::values {
namespace {

static_assert(Changes::kMaxListeners >= 1, "with the mqtt module, ESPALIER_MAX_CLIENTS is at most 7");

Changes changes;
bool isInRound = false;
bool withState = false;
bool stateSent = false;
uint32_t stateSentAt = 0;

bool isModule(const Field& field) { return kUsesCollections && field == field.module(); }

void writeIds(Writer& out, const Field& collection) {
  Text separator;
  out.put('[');
  for (const Field& item : collection) out.text(std::exchange(separator, ESPALIER_TEXT(","))).integer(item.id());
  out.put(']');
}

/// Items have messages of their own, since together they would not fit in one.
void writeWithoutItems(Writer& out, const Field& module) {
  Text separator;
  out.put('{');
  for (const Field& member : module) {
    const bool isOmitted = member.presence() == Field::Presence::Omitted && !member.isSecret();
    if (isCollection(member) || isOmitted || !(member.hasSettings() || member.hasState())) continue;
    if (!member.mayRead(Role::Viewer)) continue;
    out.text(std::exchange(separator, ESPALIER_TEXT(","))).quoted(member.name()).put(':');
    member.writeJson(out, Role::Viewer);
  }
  out.put('}');
}

void clearMarks(const Field& subject) {
  if (!isModule(subject)) return changes.clear(subject);
  for (const Field& member : subject) {
    if (!isCollection(member)) changes.clear(member);
  }
}

void writeValue(Writer& out, const Field& field) {
  if (isCollection(field)) return writeIds(out, field);
  if (isModule(field)) return writeWithoutItems(out, field);
  const bool isText = field.kind() == Field::Kind::String || field.kind() == Field::Kind::Choice;
  if (isText && field.presence() == Field::Presence::Present) {
    out.text(field.text());
  } else {
    field.writeJson(out, Role::Viewer);
  }
}

/// The subject is the field, its item or its module.
bool publish(const Field& field, const Field& subject) {
  const auto write = [&](Writer& out) { writeValue(out, subject); };
  if (sizeOf(write) <= kMaxOutgoing)
    return send(link::Action::Retain, [&](Writer& out) { topics.writeStateOf(out, field); }, write);
  char path[Field::kMaxPath + 1];
  BufferWriter out(path);
  subject.writePath(out);
  return requests::refuse(413, ESPALIER_TEXT("is not published, since it has more than 4096 bytes"), path);
}

}  // namespace

Result listen() { return changes.listen(); }

void markAll() {
  changes.markAll();
  isInRound = stateSent = false;
}

void mark(const Field& field) { changes.mark(field); }

bool publishNext() {
  const bool wasInRound = isInRound;
  if (!isInRound) withState = !stateSent || nowMs() - stateSentAt >= config.interval * uint32_t{1000};
  isInRound = true;
  while (const Field field = changes.next()) {
    const bool isState = field.hasState() && !isCollection(field);
    if (isState && !withState) continue;
    if (kUsesCollections) items::noteChange(field);
    if (!isOffered(field)) {
      changes.clear(field);
      continue;
    }
    const Field subject = topics.subjectOf(field);
    if (!publish(field, subject)) return false;
    clearMarks(subject);
    if (withState && (isState || topics.format == Format::Json)) {
      stateSent = true;
      stateSentAt = nowMs();
    }
    return true;
  }
  isInRound = false;
  return wasInRound;
}

}  // namespace espalier::modules::mqtt::values
