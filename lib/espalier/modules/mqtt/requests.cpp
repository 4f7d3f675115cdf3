#include "requests.h"

#include <espalier/call.h>
#include <espalier/http/response.h>

#include "exposure.h"
#include "outgoing.h"
#include "topics.h"

namespace espalier::modules::mqtt::requests {
namespace {

core::Call call;

void writeTopic(Writer& out) { topics.write(out, ESPALIER_TEXT("response")); }

/// Calls are made as an administrator, who alone may write. What viewers may not read must not get into the answer.
bool showsTooMuch() {
  return call.status() == 200 && !call.target().isCommand() && holdsAdminOnly(call.target().field());
}

void answer(std::string_view path, void (*write)(Writer&)) {
  if (sizeOf(write) > kMaxOutgoing) {
    refuse(413, ESPALIER_TEXT("the answer has more than 4096 bytes; ask for a part, or over HTTP"), path);
  } else if (!send(link::Action::Publish, writeTopic, write)) {
    refuse(500, ESPALIER_TEXT("it was done, but there is no memory for the answer"), path);
  }
}

}  // namespace

bool serve(std::string_view path, std::string_view payload) {
  if (payload.empty()) {
    call.read(path, {Role::Admin});
    if (showsTooMuch()) call.read(path, {Role::Viewer});
  } else if (!call.write(path, payload, {Role::Admin}, mayChange)) {
    return false;
  }
  if (payload.empty() || !showsTooMuch()) {
    answer(path, [](Writer& out) { call.writeAnswer(out); });
  } else if (core::mayRead(call.target().field(), Role::Viewer)) {
    // The payload has only named something, which is a read.
    answer(path, [](Writer& out) { call.target().walk(Role::Viewer).writeAll(out); });
  } else {
    refuse(403, ESPALIER_TEXT("only an administrator may do this"));
  }
  return true;
}

void cancel() { call.cancel(); }

bool refuse(int status, Text message, Text path) {
  return send(link::Action::Publish, writeTopic,
              [&](Writer& out) { core::writeError(out, status, {}, message, path); });
}

}  // namespace espalier::modules::mqtt::requests
