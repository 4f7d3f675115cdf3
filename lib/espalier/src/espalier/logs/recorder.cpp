#include "recorder.h"

#include <utility>

#include "../device.h"
#include "../log.h"
#include "../storage/reset.h"
#include "../sync/locks.h"
#include "entry.h"

namespace espalier::core::logs {
namespace {

/// With the time for a pass of `loop()` and for the write itself, it keeps a power cut's loss under 5 s.
constexpr uint32_t kWriteIntervalMs = 4000;
/// A page reads the log again after each notice.
constexpr uint32_t kNoticeIntervalMs = 1000;

/// Before that, the files may be those from before a factory reset.
bool hasStarted = false;

const char* explain(Log::Status status) {
  return status == Log::Status::Full      ? ESPALIER_TEXT("the filesystem is full")
         : status == Log::Status::Missing ? ESPALIER_TEXT("no filesystem is ready")
                                          : ESPALIER_TEXT("the filesystem is failing");
}

__attribute__((noinline)) void report(const Log& log, Log::Status status) {
  if (status == Log::Status::Ok) return;
  char line[kMaxLogLine + 1];
  BufferWriter out(line);
  log.writePath(out).text(ESPALIER_TEXT(" cannot store entries: ")).text(explain(status));
  if (status == Log::Status::Missing) out.text(ESPALIER_TEXT("; upload one with \"pio run -t uploadfs\""));
  logLine(LogLevel::Error, line);
}

__attribute__((noinline)) void warnOfMisfit(const Log& log, const Field& member) {
  char line[kMaxLogLine + 1];
  BufferWriter out(line);
  log.writePath(out).put('/').text(member.name()).text(ESPALIER_TEXT(" is logged as null, since it must be "));
  out.text(member.expected());
  logLine(LogLevel::Warning, line);
}

void setStatus(Log& log, Log::Status status) {
  if (std::exchange(log.status, status) == status) return;
  log.hasChanged = true;
  report(log, status);
}

void flush(Log& log) {
  if (!log.waiting || !hasStarted || reset::isUnderWay()) return;
  log.hasWritten = true;
  log.wroteAt = nowMs();
  setStatus(log, store(log));
}

bool isDue(const Log& log) { return !log.hasWritten || nowMs() - log.wroteAt >= kWriteIntervalMs; }

/// A filesystem that has refused is left alone until the next write is due, so that appending stays quick.
void flushEarly(Log& log) {
  if (log.status == Log::Status::Ok || isDue(log)) flush(log);
}

bool refuse(const Log& log, Log::Status status, Fault& fault) {
  fault.set(status == Log::Status::Missing ? 503 : 507, explain(status));
  BufferWriter path(fault.path);
  log.writePath(path);
  return false;
}

}  // namespace

bool append(Log& log, const void* entry) {
  const int64_t now = unixTimeMs();
  const DataLock lock;
  if (log.waiting == log.capacity) flushEarly(log);
  log.hasChanged = true;
  if (log.waiting == log.capacity) {
    log.lost++;
    return false;
  }
  uint8_t* copy = log.slot(log.waiting);
  memcpy(copy, entry, log.entry->size());
  mendStrings(*log.entry, copy);
  const Field* unfit = log.hasWarnedOfMisfit ? nullptr : findUnfitMember(*log.entry, copy);
  log.times[log.waiting++] = now > 0 ? now : 0;
  // Not left to `poll`, since the caller may go on to block.
  if (isDue(log)) flush(log);
  log.hasWarnedOfMisfit = log.hasWarnedOfMisfit || unfit;
  if (unfit) warnOfMisfit(log, *unfit);
  return true;
}

bool prepareRead(Log& log, uint32_t before, Fault& fault) {
  const DataLock lock;
  // On an ESP8266, this request may have interrupted a write of the log.
  if (!filesystemIsReady()) return refuse(log, Log::Status::Missing, fault);
  if (before > log.newest + 1) flushEarly(log);
  const Log::Status status = log.isLoaded ? Log::Status::Ok : load(log);
  return status == Log::Status::Ok || refuse(log, status, fault);
}

bool clear(Log& log, Fault& fault) {
  const DataLock lock;
  if (reset::isUnderWay()) return true;
  const Log::Status status = hasStarted ? erase(log) : Log::Status::Missing;
  log.hasChanged = true;
  if (status != Log::Status::Ok) return refuse(log, status, fault);
  log.status = status;
  log.lost = 0;
  return true;
}

void start() {
  const DataLock lock;
  hasStarted = true;
  for (Log& log : AllLogs()) setStatus(log, store(log));
}

void poll() {
  const DataLock lock;
  for (Log& log : AllLogs()) {
    if (log.waiting && isDue(log)) flush(log);
    if (!log.hasChanged || nowMs() - log.noticedAt < kNoticeIntervalMs) continue;
    log.hasChanged = false;
    log.noticedAt = nowMs();
    log.unsent = kToAll;
  }
}

bool saveAll() {
  const DataLock lock;
  bool isSaved = true;
  for (Log& log : AllLogs()) {
    flush(log);
    isSaved = isSaved && (!log.waiting || reset::isUnderWay());
  }
  return isSaved;
}

}  // namespace espalier::core::logs
