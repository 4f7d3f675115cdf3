#include "requests.h"

#include <espalier/call.h>

#include "exposure.h"
#include "logs.h"
#include "outgoing.h"
#include "topics.h"

namespace espalier::modules::mqtt::requests {
namespace {

Call call;

void writeTopic(Writer& out) { topics.write(out, ESPALIER_TEXT("response")); }

/// False while it has to wait. As in a merge patch, `null` removes an item.
bool change(std::string_view path, std::string_view payload) {
  const bool isNull = kUsesCollections && text::equals(text::trimmed(payload), ESPALIER_TEXT("null"));
  if (isNull && isItem(Field::root().find(path))) return call.remove(path, {Role::Admin}, mayChange);
  return call.write(path, payload, {Role::Admin}, mayChange);
}

}  // namespace

bool serve(std::string_view path, std::string_view payload) {
  const EntryLog log = EntryLog::find(path);
  if (log) {
    logs::serve(call, log, payload);
  } else if (payload.empty()) {
    call.read(path, {Role::Admin});
  } else if (!change(path, payload)) {
    return false;
  }
  // Calls are made as an administrator, who alone may write. What viewers may not read must not get into the answer.
  if (call.field().kind() != Field::Kind::Command && holdsAdminOnly(call.field())) call.limitAnswerTo(Role::Viewer);
  const auto write = [](Writer& out) { call.writeAnswer(out); };
  if (sizeOf(write) > kMaxOutgoing) {
    refuse(413, ESPALIER_TEXT("the answer has more than 4096 bytes; ask for a part, or over HTTP"), path);
  } else if (!send(link::Action::Publish, writeTopic, write)) {
    refuse(500, ESPALIER_TEXT("it was done, but there is no memory for the answer"), path);
  }
  return true;
}

void cancel() { call.release(); }

bool refuse(int status, Text message, Text path) {
  return send(link::Action::Publish, writeTopic, [&](Writer& out) { writeError(out, status, message, path); });
}

}  // namespace espalier::modules::mqtt::requests
