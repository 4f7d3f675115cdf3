#include "entry_log.h"

#include "calls/field_access.h"
#include "logs/entry.h"
#include "logs/page.h"
#include "logs/recorder.h"
#include "sync/locks.h"

namespace espalier {
namespace {

core::Log& logOf(EntryLog handle) { return core::schema.logs[handle.index()]; }

}  // namespace

EntryLog EntryLog::search(std::string_view path) {
  const core::Log* log = core::logs::find(path);
  return log ? EntryLog(static_cast<size_t>(log - core::schema.logs)) : EntryLog();
}

EntryLog EntryLog::following() const { return number_ < core::schema.logCount ? EntryLog(number_) : EntryLog(); }

Field EntryLog::module() const { return core::FieldAccess::handle(core::moduleField(logOf(*this).entry->module()), 0); }
Text EntryLog::name() const { return logOf(*this).entry->name(); }
void EntryLog::writePath(Writer& out) const { logOf(*this).writePath(out); }
bool EntryLog::mayRead(Role role) const { return logOf(*this).mayRead(role); }

uint32_t EntryLog::newest() const {
  const core::DataLock lock;
  return logOf(*this).newest;
}

uint32_t EntryLog::oldestSinceStart() const {
  const core::DataLock lock;
  const core::Log& log = logOf(*this);
  return (log.floor() > log.newestAtStart ? log.floor() : log.newestAtStart) + 1;
}

uint32_t EntryLog::writeEntry(Writer& out, uint32_t before) const {
  const core::DataLock lock;
  const core::Log& log = logOf(*this);
  core::logs::EntryFinder finder(log);
  core::logs::Bookmark bookmark;
  core::logs::StoredEntry stored;
  if (!finder.find(before, bookmark, stored) || stored.seq <= log.floor()) return 0;
  const core::logs::LoadedEntry entry(log, finder.lines(), stored);
  if (finder.hasFailed()) return 0;
  entry.writeJson(out);
  return stored.seq;
}

Result EntryLog::clear() const {
  core::Fault fault;
  return core::logs::clear(logOf(*this), fault) ? Result::ok() : fault.toResult();
}

bool EntryLog::appendBytes(const void* entry) const { return core::logs::append(logOf(*this), entry); }

}  // namespace espalier
