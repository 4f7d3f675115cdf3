#include "shell.h"

#include <espalier/text.h>

#include "include/espalier/console/line_hook.h"
#include "items.h"
#include "ring.h"
#include "words.h"

namespace espalier::modules::console::shell {
namespace {

Step refuseRole(Call& call, Role role) {
  return role == Role::Guest ? refuse(call, 401, ESPALIER_TEXT("log in first"))
                             : refuse(call, 403, ESPALIER_TEXT("only an administrator may do this"));
}

Step read(const Line& line, const Caller& caller, Call& call, Reply& reply) {
  if (line.verb == Verb::Help && line.path.empty()) {
    reply = Reply::ofHelp(Field::root(), caller.role);
    return Step::Replied;
  }
  call.read(line.path, caller);
  if (call.status() != 200) return Step::Refused;
  reply = line.verb == Verb::Help ? Reply::ofHelp(call.field(), caller.role) : Reply(call, caller.role);
  return Step::Replied;
}

Step write(const Line& line, const Caller& caller, Call& call, Reply& reply) {
  if (!call.write(line.path, line.rest, caller)) return Step::Waiting;
  if (call.status() != 200) return Step::Refused;
  reply = {call, caller.role};
  return Step::Replied;
}

Step add(const Line& line, const Caller& caller, Call& call, Reply& reply) {
  if (isCollection(Field::root().find(line.path))) return write(line, caller, call, reply);
  if (caller.role != Role::Admin) return refuseRole(call, caller.role);
  return refuse(call, 400, ESPALIER_TEXT("add takes a collection, as in add module/collection {\"name\":\"x\"}"));
}

Step remove(const Line& line, const Caller& caller, Call& call, Reply& reply) {
  if (!line.rest.empty()) return refuse(call, 400, ESPALIER_TEXT("remove takes one item, as in module/collection/3"));
  if (!call.remove(line.path, caller)) return Step::Waiting;
  if (call.status() != 200) return Step::Refused;
  reply = {call, caller.role};
  return Step::Replied;
}

/// `show PATH [LIMIT [BEFORE]]` and `clear PATH`.
Step runOnLog(const Line& line, EntryLog log, const Caller& caller, Call& call, Reply& reply) {
  std::string_view rest = text::trimmed(line.rest);
  if (line.verb == Verb::Show) {
    const std::string_view limit = text::takeUntil(rest, ' ');
    call.readEntries(log, caller, limit, text::trimmed(rest));
  } else if (rest.empty()) {
    call.remove(line.path, caller);
  } else {
    return refuse(call, 400, ESPALIER_TEXT("clear removes all entries, and takes only the log's path"));
  }
  if (call.status() != 200) return Step::Refused;
  reply = {call, caller.role};
  return Step::Replied;
}

}  // namespace

Step run(std::string_view text, const Caller& caller, bool isLocal, Call& call, Reply& reply) {
  reply = {};
  if (text.size() > kMaxLine) return refuseLongLine(call);
  if (text::trimmed(text).empty()) return Step::Replied;
  const Line line(text);
  // Before any other path, the word "clear" is left to the firmware.
  if (const EntryLog log = EntryLog::find(line.path)) {
    if (line.verb == Verb::Show || text::equalsIgnoreCase(line.word, ESPALIER_TEXT("clear")))
      return runOnLog(line, log, caller, call, reply);
  }
  if (line.verb == Verb::Unknown) return Step::Unknown;
  if (line.verb == Verb::Set || line.verb == Verb::Call) return write(line, caller, call, reply);
  if (kUsesCollections && line.verb == Verb::Add) return add(line, caller, call, reply);
  if (kUsesCollections && line.verb == Verb::Remove) return remove(line, caller, call, reply);
  if (line.verb >= Verb::Su)
    return refuse(call, 400, ESPALIER_TEXT("su and exit are for serial and telnet; log in as usual"));
  if (!line.rest.empty())
    return refuse(call, 400, ESPALIER_TEXT("that is a word too many; a path is as in module/value"));
  if (line.verb != Verb::Log) return read(line, caller, call, reply);

  const int level = levelIn(line);
  if (level == kNoLevel) return refuse(call, 400, ESPALIER_TEXT("the level is error, warning, info, debug or off"));
  if (level == kLogOff) return Step::Replied;
  if (!isLocal && caller.role != Role::Admin) return refuseRole(call, caller.role);
  reply = Reply::ofLog(static_cast<LogLevel>(level));
  return Step::Replied;
}

bool passOn(std::string_view text, const Caller& caller, Call& call, Writer& out) {
  if (lineHook && caller.role != Role::Admin) {
    refuseRole(call, caller.role);
  } else if (lineHook && lineHook(text::trimmed(text), out)) {
    return true;
  } else {
    refuse(call, 404, ESPALIER_TEXT("the console does not know this line; try help"));
  }
  return false;
}

int levelIn(const Line& line) {
  if (line.path.empty()) return static_cast<int>(LogLevel::Debug);
  if (text::equalsIgnoreCase(line.path, ESPALIER_TEXT("off"))) return kLogOff;
  const int position = text::indexInList(ring::levelNames(), line.path);
  return position < 0 ? kNoLevel : position;
}

Step refuse(Call& call, int status, const char* message) {
  call.refuse(status, message);
  return Step::Refused;
}

Step refuseLongLine(Call& call) { return refuse(call, 413, ESPALIER_TEXT("a line has at most 255 bytes")); }

void writeRefusal(Writer& to, const Call& call) {
  Printable out(to);
  out.text(ESPALIER_TEXT("error ")).integer(call.status());
  if (!call.errorPath().empty()) out.text(ESPALIER_TEXT(" at ")).text(call.errorPath());
  out.put(':').put(' ').text(call.errorMessage()).put('\n');
}

}  // namespace espalier::modules::console::shell
