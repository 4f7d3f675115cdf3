#include "logs.h"

#include <espalier/json.h>

#include "outgoing.h"
#include "requests.h"
#include "topics.h"

namespace espalier::modules::mqtt::logs {
namespace {

/// The files are the queue, so entries that the broker has missed follow when it is back.
uint32_t publishedUpTo[EntryLog::kMaxLogs];
EntryLog lastServed;

struct PathOf {
  explicit PathOf(EntryLog log) {
    BufferWriter out(text);
    log.writePath(out);
  }
  char text[Field::kMaxPath + 1];
};

/// False when memory is short. An entry that is damaged is passed over.
bool publish(EntryLog log, uint32_t seq) {
  Counter counter;
  if (log.writeEntry(counter, seq + 1) != seq) return true;
  if (counter.size > kMaxOutgoing)
    return requests::refuse(413, ESPALIER_TEXT("an entry is not published, since it has more than 4096 bytes"),
                            PathOf(log).text);
  return send(
      link::Action::Publish, [log](Writer& out) { log.writePath(topics.write(out, {})); },
      [log, seq](Writer& out) { log.writeEntry(out, seq + 1); });
}

}  // namespace

void serve(Call& call, EntryLog log, std::string_view payload) {
  const JsonValue request = JsonValue::parse(payload);
  if (!log.mayRead(Role::Viewer)) {
    call.refuse(403, ESPALIER_TEXT("this log is for administrators, and not for MQTT"));
  } else if (request.kind() == JsonValue::Kind::Null) {
    call.remove(PathOf(log).text, {Role::Admin});
  } else if (payload.empty() || request.kind() == JsonValue::Kind::Object) {
    call.readEntries(log, {Role::Viewer}, request[ESPALIER_TEXT("limit")].source(),
                     request[ESPALIER_TEXT("before")].source());
  } else {
    call.refuse(400, ESPALIER_TEXT("send nothing or {\"limit\":10,\"before\":50} to read a log, or null to clear it"));
  }
}

bool publishNext() {
  // In turns, so that a busy log holds up no other.
  for (EntryLog each = EntryLog::first(); each; each = each.next()) {
    const EntryLog log = lastServed = lastServed.next() ? lastServed.next() : EntryLog::first();
    uint32_t& published = publishedUpTo[log.index()];
    const uint32_t oldest = log.oldestSinceStart();
    const uint32_t seq = published < oldest ? oldest : published + 1;
    if (seq > log.newest() || !log.mayRead(Role::Viewer)) continue;
    if (!publish(log, seq)) return false;
    published = seq;
    return true;
  }
  return false;
}

}  // namespace espalier::modules::mqtt::logs
