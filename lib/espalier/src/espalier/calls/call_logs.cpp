// The part of a call that reads and clears logs.
#include "../call.h"
#include "../logs/page.h"
#include "../logs/recorder.h"
#include "../sync/locks.h"
#include "lifecycle.h"
#include "transaction.h"

namespace espalier {

/// Ends the call when it returns false.
bool Call::admitLog(EntryLog log, bool isAllowed, Role role) {
  role_ = role;
  field_ = log.module();
  entries_ = {log};
  if (!isAllowed) refuseRole(role);
  const core::Field& module = core::moduleField(core::schema.logs[log.index()].entry->module());
  return isAllowed && (core::isStarted(module, core::transaction.fault) || !end(Answer::Error));
}

void Call::readEntries(EntryLog log, const Caller& caller, std::string_view limit, std::string_view before) {
  constexpr uint32_t kUsualLimit = 10;
  constexpr uint32_t kHighestLimit = 100;
  if (!admitLog(log, log.mayRead(caller.role), caller.role)) return;
  core::logs::Page page;
  const bool hasBegun =
      page.begin(core::schema.logs[log.index()], {limit, before, {}}, kUsualLimit, core::transaction.fault);
  if (hasBegun && page.limit() > kHighestLimit)
    return refuse(400, ESPALIER_TEXT("the limit is at most 100; read on with before, or over HTTP"));
  entries_ = {log, static_cast<uint8_t>(page.limit()), page.before()};
  end(hasBegun ? Answer::Entries : Answer::Error);
}

bool Call::clearLog(EntryLog log, const Caller& caller, Filter filter) {
  if (!admitLog(log, caller.role == Role::Admin, caller.role)) return true;
  if (filter && !filter(field_)) {
    refuse(403, ESPALIER_TEXT("the log cannot be cleared this way"));
    return true;
  }
  return end(core::logs::clear(core::schema.logs[log.index()], core::transaction.fault) ? Answer::Result
                                                                                        : Answer::Error);
}

void Call::writeEntries(Writer& out) const {
  const core::DataLock lock;
  const core::Log& log = core::schema.logs[entries_.log.index()];
  core::logs::EntryFinder finder(log);
  for (auto page = core::logs::Page::of(log, entries_.before, entries_.limit); !page.done();) page.step(out, finder);
}

}  // namespace espalier
