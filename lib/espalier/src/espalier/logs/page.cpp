#include "page.h"

#include "../sync/locks.h"
#include "csv.h"
#include "recorder.h"
#include "reports.h"

namespace espalier::core::logs {
namespace {

bool refuseParameter(Fault& fault, const char* name, const char* message) {
  fault.set(400, message);
  Text(name).copyTo(fault.path, sizeof fault.path);
  return false;
}

}  // namespace

Log* find(std::string_view path) {
  if (!path.empty() && path.back() == '/') path.remove_suffix(1);
  const std::string_view module = takeUntil(path, '/');
  for (Log& log : AllLogs()) {
    if (equalsIgnoreCase(log.entry->name(), path) && equalsIgnoreCase(moduleField(log.entry->module()).name(), module))
      return &log;
  }
  return nullptr;
}

bool Page::begin(Log& log, const Parameters& parameters, uint32_t usualLimit, Fault& fault) {
  const int format = parameters.format.empty() ? 0 : indexInList(ESPALIER_TEXT("json csv"), parameters.format);
  if (format < 0) return refuseParameter(fault, ESPALIER_TEXT("format"), ESPALIER_TEXT("must be json or csv"));
  uint32_t limit = format ? UINT32_MAX : usualLimit;
  uint32_t before = UINT32_MAX;
  const char* const expected = ESPALIER_TEXT("must be a whole number from 1");
  if (!parseUnsigned(parameters.limit, limit) || !limit)
    return refuseParameter(fault, ESPALIER_TEXT("limit"), expected);
  if (!parseUnsigned(parameters.before, before) || !before)
    return refuseParameter(fault, ESPALIER_TEXT("before"), expected);

  const DataLock lock;
  if (!prepareRead(log, before, fault)) return false;
  *this = of(log, before <= log.newest ? before : log.newest + 1, limit);
  isCsv_ = format;
  return true;
}

Page Page::of(const Log& log, uint32_t before, uint32_t limit) {
  Page page;
  page.log_ = &log;
  page.before_ = before;
  page.floor_ = log.floor();
  page.left_ = limit;
  return page;
}

bool Page::writeEntry(Writer& out, EntryFinder& finder) {
  StoredEntry stored;
  if (!left_ || before_ <= floor_ + 1 || !finder.find(before_, bookmark_, stored)) return false;
  if (stored.seq <= floor_ || stored.seq <= log_->cleared) return false;
  const LoadedEntry entry(*log_, finder.lines(), stored);
  if (finder.hasFailed()) return false;
  if (isCsv_) {
    writeCsvRow(out, *log_, entry);
  } else {
    entry.writeJson(part_ == Part::Entry ? out.put(',') : out);
  }
  before_ = stored.seq;
  left_--;
  return true;
}

void Page::step(Writer& out, EntryFinder& finder) {
  if (part_ == Part::Start) {
    part_ = Part::FirstEntry;
    return isCsv_ ? writeCsvHeader(out, *log_) : static_cast<void>(out.text(ESPALIER_TEXT("{\"entries\":[")));
  }
  part_ = writeEntry(out, finder) ? Part::Entry : Part::Done;
  if (!done() || isCsv_) return;
  out.put(']');
  if (finder.hasFailed()) {
    out.text(ESPALIER_TEXT(",\"status\":\"failing\""));
  } else if (log_->status != Log::Status::Ok || log_->lost) {
    writeStatus(out.put(','), *log_);
  }
  out.put('}');
}

}  // namespace espalier::core::logs
