#include "reports.h"

#include <utility>

#include "../sync/locks.h"

namespace espalier::core::logs {

void writeStatus(Writer& out, const Log& log) {
  out.text(ESPALIER_TEXT("\"status\":"));
  out.quoted(log.status == Log::Status::Ok        ? ESPALIER_TEXT("ok")
             : log.status == Log::Status::Full    ? ESPALIER_TEXT("full")
             : log.status == Log::Status::Missing ? ESPALIER_TEXT("missing")
                                                  : ESPALIER_TEXT("failing"));
  out.text(ESPALIER_TEXT(",\"lost\":")).integer(log.lost);
}

void writeInfo(Writer& out, Role role) {
  const DataLock lock;
  out.text(ESPALIER_TEXT(",\"logs\":{"));
  bool isFirst = true;
  for (const Log& log : AllLogs()) {
    if (!log.mayRead(role)) continue;
    if (!std::exchange(isFirst, false)) out.put(',');
    writeStatus(log.writePath(out.put('"')).text(ESPALIER_TEXT("\":{")), log);
    out.put('}');
  }
  out.put('}');
}

void markUnsent(size_t clientIndex) {
  for (Log& log : AllLogs()) log.unsent |= static_cast<uint8_t>(1 << clientIndex);
}

void writeNotice(Writer& out, size_t clientIndex, Role role) {
  for (Log& log : AllLogs()) {
    if (!(log.unsent >> clientIndex & 1) || !log.mayRead(role)) continue;
    log.unsent &= static_cast<uint8_t>(~(1 << clientIndex));
    out.text(ESPALIER_TEXT("{\"type\":\"entries\",\"module\":")).quoted(moduleField(log.entry->module()).name());
    out.text(ESPALIER_TEXT(",\"log\":")).quoted(log.entry->name()).put('}');
    return;
  }
}

}  // namespace espalier::core::logs
